#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

// A *position* is in the caller's units. A *place* is the same point in fractional indices.

namespace eikonal::detail {

/// One axis of a grid, with the defaults filled in.
struct Axis {
  Index extent = 1;
  Index stride = 1;
  double spacing = 1;
  double origin = 0;
  bool periodic = false;

  /// The index `steps` further along, or −1 past the end.
  [[nodiscard]] Index shifted(Index index, Index steps) const {
    const Index moved = index + steps;
    if (moved >= 0 && moved < extent) [[likely]] {
      return moved;
    }
    return periodic ? ((moved % extent) + extent) % extent : -1;
  }

  /// The node `steps` further along from one with the given index, or −1 past the end.
  [[nodiscard]] Index neighbor(Index node, Index index, Index steps) const {
    const Index moved = shifted(index, steps);
    return moved < 0 ? -1 : node + ((moved - index) * stride);
  }

  [[nodiscard]] Index index_of(Index node) const {  // Narrow numbers divide faster.
    return static_cast<Node>(node) / static_cast<Node>(stride) % static_cast<Node>(extent);
  }

  /// A difference of fractional indices, taken the short way around.
  [[nodiscard]] double shortest(double steps) const {
    return periodic ? std::remainder(steps, static_cast<double>(extent)) : steps;
  }

  /// The fractional index of a coordinate, or NaN outside. One within rounding of a node is on it.
  [[nodiscard]] double locate(double coordinate) const {
    double place = (coordinate - origin) / spacing;
    const double rounding = 1e-9 + (4 * machine_epsilon<double> * std::abs(coordinate) / spacing);
    place = std::abs(place - std::round(place)) <= rounding ? std::round(place) : place;
    const auto count = static_cast<double>(extent);
    if (periodic) {
      return place - (count * std::floor(place / count));
    }
    return place >= 0 && place <= count - 1 ? place : std::nan("");
  }
};

/// The lower of a node's two neighbors along an axis, of those that `count`; or −1.
template <class Values, class Counts>
Index lower_neighbor(const Axis& axis, Index u, const Values& f, const Counts& counts) {
  const Index index = axis.index_of(u);
  Index lower = -1;
  for (const Index side : {-1, 1}) {
    const Index v = axis.neighbor(u, index, side);
    lower = v >= 0 && counts(v) && (lower < 0 || f[v] < f[lower]) ? v : lower;
  }
  return lower;
}

/// A position as fractional indices. The parts of its `name` are for messages.
template <class... Parts>
Eigen::VectorXd locate(const std::vector<Axis>& axes, const Eigen::VectorXd& position,
                       const Parts&... name) {
  if (position.size() != std::ssize(axes)) {
    refuse(name..., " has ", position.size(), " coordinates, but the grid has ", axes.size(),
           " axes");
  }
  Eigen::VectorXd place(position.size());
  for (Index k = 0; const Axis& axis : axes) {
    place[k] = axis.locate(position[k]);
    if (std::isnan(place[k])) {
      refuse(name..., " is outside the grid: its coordinate ", k, " is ", position[k],
             "; it must be in [", axis.origin, ", ",
             axis.origin + (axis.spacing * static_cast<double>(axis.extent - 1)), "]");
    }
    ++k;
  }
  return place;
}

inline Eigen::VectorXd place_of(const std::vector<Axis>& axes, Index node) {
  Eigen::VectorXd place(axes.size());
  for (Index k = 0; const Axis& axis : axes) {
    place[k++] = static_cast<double>(axis.index_of(node));
  }
  return place;
}

inline Eigen::VectorXd position_at(const std::vector<Axis>& axes, Eigen::VectorXd place) {
  for (Index k = 0; const Axis& axis : axes) {
    place[k] = axis.origin + (axis.spacing * place[k]);
    ++k;
  }
  return place;
}

inline Index node_near(const std::vector<Axis>& axes, const Eigen::VectorXd& place) {
  Index node = 0;
  for (Index k = 0; const Axis& axis : axes) {
    node += axis.stride * axis.shifted(0, std::lround(place[k++]));
  }
  return node;
}

/// Calls `visit(node, weight)` for the corners of the cell around `place` whose multilinear weight
/// is positive.
template <class Visitor>
void for_each_corner(const std::vector<Axis>& axes, const Eigen::VectorXd& place,
                     const Visitor& visit, Index k = 0, Index node = 0, double weight = 1) {
  if (k == place.size()) {
    visit(node, weight);
    return;
  }
  const Axis& axis = axes[static_cast<std::size_t>(k)];
  const double fraction = place[k] - std::floor(place[k]);
  for (const Index side : {0, 1}) {
    if (const double share = side == 0 ? 1 - fraction : fraction; share > 0) {
      const Index index = axis.shifted(static_cast<Index>(std::floor(place[k])), side);
      for_each_corner(axes, place, visit, k + 1, node + (index * axis.stride), weight * share);
    }
  }
}

/// The length of the straight line from `place` to a node.
inline double distance_to_node(const std::vector<Axis>& axes, const Eigen::VectorXd& place,
                               Index node) {
  double length = 0;
  for (Index k = 0; const Axis& axis : axes) {
    const double steps = axis.shortest(static_cast<double>(axis.index_of(node)) - place[k++]);
    length = std::hypot(length, steps * axis.spacing);
  }
  return length;
}

/// `place`, moved by whole periods to lie as near to `other` as it can.
inline Eigen::VectorXd unwrapped(const std::vector<Axis>& axes, Eigen::VectorXd place,
                                 const Eigen::VectorXd& other) {
  for (Index k = 0; const Axis& axis : axes) {
    const double jump = place[k] - other[k];
    place[k++] -= std::round(jump - axis.shortest(jump));
  }
  return place;
}

/// Calls `visit(neighbor)` for the nodes next to `node` along each axis.
template <class Visitor>
void for_each_neighbor(const std::vector<Axis>& axes, Index node, const Visitor& visit) {
  for (const Axis& axis : axes) {
    const Index index = axis.index_of(node);
    for (const Index side : {-1, 1}) {
      if (const Index neighbor = axis.neighbor(node, index, side);
          neighbor >= 0 && neighbor != node) {
        visit(neighbor);
      }
    }
  }
}

/// Whether no other node for which `is_source` holds touches this one, along an axis or a diagonal.
/// A node of Γ then counts as a point source.
template <class IsSource>
bool is_isolated(const std::vector<Axis>& axes, Index node, const IsSource& is_source) {
  const auto is_other_source = [&](Index u) { return u != node && is_source(u); };
  bool isolated = true;
  for_each_neighbor(axes, node, [&](Index u) { isolated = isolated && !is_other_source(u); });
  for (std::size_t k = 0; k < axes.size() && isolated; ++k) {
    for (const Index side : {-1, 1}) {
      const Index next = axes[k].neighbor(node, axes[k].index_of(node), side);
      const Index beyond = axes[k].neighbor(node, axes[k].index_of(node), 2 * side);
      if (next >= 0) {
        for_each_neighbor(axes, next, [&](Index u) {
          isolated = isolated && (u == beyond || !is_other_source(u));
        });
      }
    }
  }
  return isolated;
}

/// A corner of a cell, with its multilinear weight.
struct CellCorner {
  Index node;
  double weight;
};

/// The corners of the cell around `place` that are on its side of any wall: the nearest for which
/// `is_open(node)` holds, which comes first, and those joined to it by open edges of the cell.
template <class IsOpen>
std::vector<CellCorner> open_corners(const std::vector<Axis>& axes, const Eigen::VectorXd& place,
                                     const IsOpen& is_open) {
  const Index nearest = node_near(axes, place);
  std::vector<CellCorner> corners;
  bool walled = false;
  for_each_corner(axes, place, [&](Index node, double weight) {
    walled = walled || !is_open(node);
    if (is_open(node)) {
      corners.push_back({node, weight});
      if (node == nearest || (weight > corners[0].weight && corners[0].node != nearest)) {
        std::swap(corners.front(), corners.back());
      }
    }
  });
  if (walled && !corners.empty()) {
    std::size_t joined = 1;
    for (std::size_t i = 0; i < joined; ++i) {
      for_each_neighbor(axes, corners[i].node, [&](Index v) {
        for (std::size_t j = joined; j < corners.size(); ++j) {
          if (corners[j].node == v) {
            std::swap(corners[j], corners[joined++]);
          }
        }
      });
    }
    corners.resize(joined);
  }
  return corners;
}

/// The axes along which the front can move: those with more than one node, and at least one.
inline std::vector<Axis> moving_axes(std::vector<Axis> axes) {
  std::erase_if(axes, [](const Axis& axis) { return axis.extent == 1; });
  return axes.empty() ? std::vector<Axis>(1) : axes;
}

/// The longest step for which Godunov's scheme is monotone.
inline double stability_limit(const std::vector<Axis>& axes) {
  double rate = 0;
  for (const Axis& axis : axes) {
    rate = std::hypot(rate, axis.extent > 1 ? 1 / axis.spacing : 0);
  }
  return 1 / rate;
}

/// No grid has more moving axes, since each doubles the number of nodes.
inline constexpr Index max_axes = 31;

/// Room for a number on each axis. It is far quicker to compile than an Eigen type.
template <class T>
struct PerAxis {
  std::array<T, max_axes> items;

  T& operator[](Index k) { return items[static_cast<std::size_t>(k)]; }
  const T& operator[](Index k) const { return items[static_cast<std::size_t>(k)]; }
  [[nodiscard]] const T* data() const { return items.data(); }
};

/// The least and the greatest of some field of the axes.
template <class Number>
std::pair<Number, Number> extremes(const std::vector<Axis>& axes, Number Axis::* field) {
  std::pair result(axes.front().*field, axes.front().*field);
  for (const Axis& axis : axes) {
    result = {std::min(result.first, axis.*field), std::max(result.second, axis.*field)};
  }
  return result;
}

}  // namespace eikonal::detail
