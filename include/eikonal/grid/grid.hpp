#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/grid/detail/axis.hpp>
#include <eikonal/grid/detail/places.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

namespace eikonal {

/// A regular grid in any dimension: the domain of the local equation. Nodes are numbered with the
/// last axis fastest, as in NumPy. `Scalar` is the type of values; geometry is always `double`.
///
/// Whatever uses a grid throws `InvalidArgument` if its fields do not fit together.
template <Real Value = double>
struct Grid {
  using Scalar = Value;  ///< The type of values.

  /// The number of nodes along each axis.
  std::vector<Index> shape{};
  /// The distance between nodes along each axis. Empty for all 1.
  std::vector<double> spacing{};
  /// The position of node 0. Empty for all 0.
  std::vector<double> origin{};
  /// Whether each axis wraps around, with period shape × spacing. Empty for none.
  std::vector<bool> periodic{};

  /// The number of axes.
  [[nodiscard]] Index dimension() const { return static_cast<Index>(shape.size()); }

  /// The number of nodes.
  [[nodiscard]] Index size() const;

  /// The number of a node.
  /// @param indices Its index along each axis. One out of range throws `InvalidArgument`.
  [[nodiscard]] Index node(const std::vector<Index>& indices) const;

  /// The index of a node along each axis.
  /// @usual{node}
  [[nodiscard]] std::vector<Index> indices(Index node) const;

  /// Where a node lies.
  /// @usual{node}
  [[nodiscard]] Eigen::VectorXd position(Index node) const;

  /// The node that is closest to a position. Throws `InvalidArgument` for one outside the grid.
  /// @usual{position}
  [[nodiscard]] Index nearest_node(const Position& position) const;

  /// The values of a function at all nodes.
  /// @param function Takes a node's position, as an `Eigen::VectorXd`, and returns a number.
  template <std::invocable<const Eigen::VectorXd&> Function>
  [[nodiscard]] Vector<Scalar> sample(const Function& function) const;

  /// (Σ hᵢ⁻²)^(−1/2) over the axes with more than one node: the longest monotone time step.
  [[nodiscard]] double stability_limit() const;
};

namespace detail {

template <Real Scalar>
std::vector<Axis> checked_axes(const Grid<Scalar>& grid) {
  const std::size_t count = grid.shape.size();
  if (count == 0) {
    refuse("the grid's shape is empty; give the number of nodes along each axis");
  }
  const auto field = [&](std::string_view name, const auto& values, std::size_t k, auto fallback) {
    if (!values.empty() && values.size() != count) {
      refuse(name, " has ", values.size(), " entries, but shape has ", count, "; give one an axis");
    }
    return values.empty() ? fallback : static_cast<decltype(fallback)>(values[k]);
  };
  std::vector<Axis> axes(count);
  Index stride = 1;
  for (std::size_t k = count; k-- > 0;) {
    axes[k] = {.extent = grid.shape[k],
               .stride = stride,
               .spacing = field("spacing", grid.spacing, k, 1.0),
               .origin = field("origin", grid.origin, k, 0.0),
               .periodic = field("periodic", grid.periodic, k, false)};
    if (axes[k].extent < 1) {
      refuse("shape[", k, "] is ", axes[k].extent, "; it must be at least 1");
    }
    if (axes[k].extent > max_nodes / stride) {
      refuse("shape[", k, "] is ", axes[k].extent, ", which takes the grid past ", max_nodes,
             " nodes");
    }
    if (!std::isnormal(axes[k].spacing) || axes[k].spacing < 0) {
      refuse("spacing[", k, "] is ", axes[k].spacing, "; it must be positive and finite");
    }
    if (!std::isfinite(axes[k].origin)) {
      refuse("origin[", k, "] is ", axes[k].origin, "; it must be finite");
    }
    stride *= axes[k].extent;
  }
  return axes;
}

}  // namespace detail

template <Real Value>
Index Grid<Value>::size() const {
  const detail::Axis first = detail::checked_axes(*this).front();
  return first.extent * first.stride;
}

template <Real Value>
Index Grid<Value>::node(const std::vector<Index>& indices) const {
  const auto axes = detail::checked_axes(*this);
  if (indices.size() != axes.size()) {
    detail::refuse("indices has ", indices.size(), " entries, but the grid has ", axes.size(),
                   " axes");
  }
  Index result = 0;
  for (std::size_t k = 0; k < axes.size(); ++k) {
    if (indices[k] < 0 || indices[k] >= shape[k]) {
      detail::refuse("indices[", k, "] is ", indices[k], "; it must be in [0, ", shape[k], ")");
    }
    result += indices[k] * axes[k].stride;
  }
  return result;
}

template <Real Value>
std::vector<Index> Grid<Value>::indices(Index node) const {
  detail::require_node("node", node, size());
  std::vector<Index> result;
  for (const detail::Axis& axis : detail::checked_axes(*this)) {
    result.push_back(axis.index_of(node));
  }
  return result;
}

template <Real Value>
Eigen::VectorXd Grid<Value>::position(Index node) const {
  detail::require_node("node", node, size());
  const auto axes = detail::checked_axes(*this);
  return detail::position_at(axes, detail::place_of(axes, node));
}

template <Real Value>
Index Grid<Value>::nearest_node(const Position& position) const {
  const auto axes = detail::checked_axes(*this);
  return detail::node_near(axes, detail::locate(axes, position, "position"));
}

/// @cond
template <Real Value>
template <std::invocable<const Eigen::VectorXd&> Function>
Vector<Value> Grid<Value>::sample(const Function& function) const {
  const auto axes = detail::checked_axes(*this);
  Vector<Scalar> values(size());
  Eigen::VectorXd point(dimension());
  for (Index u = 0; u < values.size(); ++u) {
    for (Index k = 0; const detail::Axis& axis : axes) {
      point[k++] = axis.origin + (axis.spacing * static_cast<double>(axis.index_of(u)));
    }
    values[u] = static_cast<Scalar>(function(std::as_const(point)));
  }
  return values;
}
/// @endcond

template <Real Value>
double Grid<Value>::stability_limit() const {
  return detail::stability_limit(detail::checked_axes(*this));
}

}  // namespace eikonal
