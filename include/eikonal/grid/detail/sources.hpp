#pragma once

#include <eikonal/core/detail/anisotropy.hpp>
#include <eikonal/core/detail/sources.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/grid/detail/cell.hpp>
#include <eikonal/grid/detail/medium.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/grid/interpolate.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

namespace eikonal::detail {

/// A node at which a solver starts.
struct Seed {
  Index node = 0;
  double value = 0;
  /// Counts through `boundary`, and on through `point_sources`.
  Index source = 0;
  /// Whether it is on Γ. The seeds around a point source may be lowered by another source.
  bool fixed = true;
  /// On the straight line from the source.
  double mean_potential = 0;
  /// Whether that is the `Medium`'s, and not by the trapezoid rule.
  bool crosses_jumps = false;

  /// Whether a solution with this value at the node got it from the seed.
  template <Real Scalar>
  [[nodiscard]] bool holds(Scalar solved) const {
    return fixed || solved == static_cast<Scalar>(value);
  }
};

/// Where a source lies, in fractional indices.
template <Real Scalar>
Eigen::VectorXd place_of_source(const std::vector<Axis>& frame, const Sources<Scalar>& sources,
                                Index source) {
  const Index node = sources.node(source);
  return node >= 0 ? place_of(frame, node)
                   : locate(frame, sources.position(source), sources.name(source));
}

/// A checked problem on a grid, with all its sources as seeds.
template <Real Scalar>
struct GridProblem {
  /// The grid's own, for positions.
  std::vector<Axis> frame;
  /// For lengths. They take up a constant diagonal metric.
  std::vector<Axis> axes = frame;
  /// Any other metric, or a drift.
  std::optional<Anisotropy> fields;
  Index nodes;
  const Problem<Scalar>& data;
  Sources<Scalar> sources{data};
  std::vector<Seed> seeds;

  /// To read a solution, `validate_sources` is `check` enough.
  GridProblem(const Grid<Scalar>& grid, const Problem<Scalar>& problem,
              void (*check)(const Problem<Scalar>&, Index) = validate_nodes<Scalar>)
      : frame(checked_axes(grid)), nodes(grid.size()), data(problem) {
    check(problem, nodes);
    if (is_directed(problem) &&
        fields.emplace(problem, nodes, grid.dimension()).only_scales_axes()) {
      for (Index k = 0; Axis & axis : axes) {
        axis.spacing *= std::sqrt(fields->metric(0, k, k));
        ++k;
      }
      fields.reset();
    }
    for (Index source = sources.points().begin; source < sources.points().end; ++source) {
      seed_point_source(source);
    }
    // Γ comes last, so that it has the last word where seeds share a node.
    sources.for_each_node([&](Index source, Index node) {
      if (is_obstacle(node)) {
        refuse("boundary[", source, "] is node ", node,
               ", inside an obstacle; give it a finite potential");
      }
      seeds.push_back({.node = node,
                       .value = problem.initial[node],
                       .source = source,
                       .mean_potential = problem.potential[node]});
    });
  }

  [[nodiscard]] bool is_obstacle(Index node) const { return std::isinf(data.potential[node]); }

  /// P alone.
  [[nodiscard]] Medium<Scalar> medium() const { return {axes, data.potential}; }

  [[nodiscard]] Eigen::VectorXd place(Index source) const {
    return place_of_source(frame, sources, source);
  }

  /// What the straight line from a place to an open node costs for P = 1, by the trapezoid rule.
  [[nodiscard]] double length_between(const Eigen::VectorXd& from, Index node) const {
    if (!fields) {
      return distance_to_node(axes, from, node);
    }
    const Eigen::VectorXd step = step_between(from, node);
    LocalNorm norm = norm_of_places(*fields, axes);
    double sum = 0;
    for_each_end(from, node, [&](Index u, double weight) {
      norm.move_to(u, data.potential[u]);
      sum += weight * norm.length(step);
    });
    return sum;
  }

  [[nodiscard]] Eigen::VectorXd step_between(const Eigen::VectorXd& from, Index node) const {
    return unwrapped(axes, place_of(axes, node), from) - from;
  }

  /// Calls `visit(u, weight)` for the nodes of the trapezoid rule on that line.
  template <class Visitor>
  void for_each_end(const Eigen::VectorXd& from, Index node, const Visitor& visit) const {
    const auto corners = open_corners(axes, from, [&](Index v) { return !is_obstacle(v); });
    double total = 0;
    for (const CellCorner corner : corners) {
      total += corner.weight;
    }
    for (const CellCorner corner : corners) {
      visit(corner.node, corner.weight / total / 2);
    }
    visit(node, 0.5);
  }

 private:
  /// The open corners of its cell get the time along a straight line.
  void seed_point_source(Index source) {
    const Eigen::VectorXd center = place(source);
    const auto corners = open_corners(axes, center, [&](Index node) { return !is_obstacle(node); });
    if (corners.empty()) {
      refuse(sources.name(source), " is inside an obstacle: node ", node_near(axes, center),
             " has potential inf, and so has every other corner of its cell");
    }
    const bool is_rough = std::any_of(corners.begin(), corners.end(), [&](CellCorner corner) {
      return medium().jumps_at(corner.node);
    });
    const double potential = interpolate_at(axes, data.potential, center);
    for (const CellCorner corner : corners) {
      const double length = length_between(center, corner.node);
      double mean = (potential + data.potential[corner.node]) / 2;
      if (is_rough && length > 0) {
        // Obstacles bar the line, unless it has to start in one, as from a surface with relief.
        const double obstacle =
            is_obstacle(node_near(axes, center)) ? data.potential[corner.node] : infinity<double>;
        const Eigen::VectorXd end = unwrapped(axes, place_of(axes, corner.node), center);
        mean = medium().passage(center, end, obstacle).cost /
               distance_to_node(axes, center, corner.node);
      }
      if (std::isfinite(mean)) {
        seeds.push_back({corner.node, sources.value(source) + (length * mean), source, false, mean,
                         is_rough && length > 0});
      }
    }
  }
};

}  // namespace eikonal::detail
