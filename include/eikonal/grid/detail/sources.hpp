#pragma once

#include <eikonal/core/detail/anisotropy.hpp>
#include <eikonal/core/detail/sources.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/grid/detail/cell.hpp>
#include <eikonal/grid/detail/medium/medium.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/grid.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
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
  /// The value by the straight line alone, without the toll of `GridProblem::for_each_toll`.
  double direct = value;

  /// Whether a solution with this value at the node got it from the seed.
  template <Real Scalar>
  [[nodiscard]] bool holds(Scalar solved) const {
    return fixed || solved == static_cast<Scalar>(value);
  }
};

inline std::vector<Seed> without_tolls(std::vector<Seed> seeds) {
  for (Seed& seed : seeds) {
    seed.value = seed.direct;
  }
  return seeds;
}

[[noreturn]] inline void refuse_oblique(Index node) {
  refuse("the metric or the drift at node ", node,
         " is oblique to the axes, which a grid allows in two or three dimensions only");
}

/// A checked problem on a grid, with all its sources as seeds.
template <Real Scalar>
struct GridProblem {
  /// The grid's own axes, which convert positions to places.
  std::vector<Axis> frame;
  /// The axes that measure lengths. A constant diagonal metric is folded into their spacings.
  std::vector<Axis> axes = frame;
  /// Any other metric, or a drift.
  std::optional<Anisotropy> fields;
  Index nodes;
  const Problem<Scalar>& data;
  Sources<Scalar> sources{data};
  std::vector<Seed> seeds;

  /// For `reading` a solution, no seeds are made, and the nodes are not checked one by one.
  enum class Use : std::uint8_t { solving, reading };

  GridProblem(const Grid<Scalar>& grid, const Problem<Scalar>& problem, Use use = Use::solving)
      : frame(checked_axes(grid)), nodes(grid.size()), data(problem) {
    use == Use::solving ? validate_nodes(problem, nodes) : validate_sources(problem, nodes, nodes);
    if (is_directed(problem) && problem.step_cost) {
      refuse(direction_is_set(problem), ", and so is step_cost, which replaces it; give one only");
    }
    if (problem.corners == Corners::open && moving_axes(axes).size() > 3) {
      refuse("corners is open, which a grid allows in up to three dimensions only");
    }
    if (is_directed(problem)) {
      use == Use::solving ? fields.emplace(problem, nodes, grid.dimension())
                          : fields.emplace(problem.metric, problem.drift, nodes, grid.dimension());
    }
    if (fields && fields->only_scales_axes()) {
      for (Index k = 0; Axis & axis : axes) {
        axis.spacing *= std::sqrt(fields->metric(0, k, k));
        ++k;
      }
      fields.reset();
    }
    if (use == Use::solving) {
      plant_seeds();
    }
  }

  [[nodiscard]] bool is_obstacle(Index node) const { return std::isinf(data.potential[node]); }

  [[nodiscard]] Medium<Scalar> medium() const { return {axes, data, fields}; }

  /// Where a source lies, in fractional indices.
  [[nodiscard]] Eigen::VectorXd place(Index source) const {
    const Index node = sources.node(source);
    return node >= 0 ? place_of(frame, node)
                     : locate(frame, sources.position(source), sources.name(source));
  }

  /// The corners of the cell around a place that are no obstacles, and not walled off.
  [[nodiscard]] std::vector<CellCorner> corners_around(const Eigen::VectorXd& place) const {
    return open_corners(
        axes, place, [&](Index node) { return !is_obstacle(node); }, data.corners == Corners::open);
  }

  /// Where the straight line from a place to a node ends, across any periodic edge.
  [[nodiscard]] Eigen::VectorXd end_of_line(const Eigen::VectorXd& from, Index node) const {
    return unwrapped(axes, place_of(axes, node), from);
  }

  /// The node whose cost replaces that of obstacles on the line from a place to `node`, or −1 if
  /// they bar the line. They do unless it starts in one, as from a surface with relief.
  [[nodiscard]] Index stand_in(const Eigen::VectorXd& from, Index node) const {
    return is_obstacle(node_near(axes, from)) ? node : -1;
  }

  /// The seed that a source at `from` gives a node, by the straight line between them.
  [[nodiscard]] Seed seed_along_line(Medium<Scalar>& medium, Index source,
                                     const Eigen::VectorXd& from, Index node) const {
    const double cost = medium.cost(from, end_of_line(from, node), stand_in(from, node));
    return {node, sources.value(source) + cost, source, false};
  }

  /// First order charges each node in full as the front enters it, and nothing as it leaves. So a
  /// seed pays a *toll* for the way out of its voxel, along each axis on which its cost a exceeds
  /// the cost b of the node behind the source. The toll is (a − b) (1 − (b / a)²), which vanishes
  /// smoothly at a = b. Calls `visit(node, step, share)`: the toll is Σ share × the cost of the
  /// step at that node, and its derivative is the same sum over the derivatives of those costs.
  template <class Visitor>
  void for_each_toll(Medium<Scalar>& medium, const Eigen::VectorXd& from, Index node,
                     const Visitor& visit) const {
    const Eigen::VectorXd line = end_of_line(from, node) - from;
    for (Index k = 0; k < line.size(); ++k) {
      const Axis& axis = axes[static_cast<std::size_t>(k)];
      const Index behind = axis.neighbor(node, axis.index_of(node), line[k] < 0 ? 1 : -1);
      if (line[k] == 0 || behind < 0) {
        continue;
      }
      const Eigen::VectorXd step =
          std::clamp(line[k], -0.5, 0.5) * Eigen::VectorXd::Unit(line.size(), k);
      if (const double q = medium.cost_at(behind, step) / medium.cost_at(node, step); q < 1) {
        visit(node, step, 1 + (q * q * (1 - (2 * q))));
        visit(behind, step, (q * ((3 * q) - 2)) - 1);
      }
    }
  }

  /// Checks the metric and the drift at a node that is read.
  void require_fields_at(Index node) const {
    if (fields) {
      fields->require_at(node, data.potential[node]);
    }
  }

 private:
  void plant_seeds() {
    for (Index source = sources.points().begin; source < sources.points().end; ++source) {
      seed_point_source(source);
    }
    // Γ comes last, so that it has the last word where seeds share a node.
    sources.for_each_node([&](Index source, Index node) {
      if (is_obstacle(node)) {
        refuse("boundary[", source, "] is node ", node,
               ", inside an obstacle; give it a finite potential");
      }
      seeds.push_back({.node = node, .value = data.initial[node], .source = source});
    });
  }

  void seed_point_source(Index source) {
    const Eigen::VectorXd center = place(source);
    const std::vector<CellCorner> corners = corners_around(center);
    if (corners.empty()) {
      refuse(sources.name(source), " is inside an obstacle: node ", node_near(axes, center),
             " has potential inf, and so has every other corner of its cell");
    }
    Medium<Scalar> lines = medium();
    for (const CellCorner corner : corners) {
      if (Seed seed = seed_along_line(lines, source, center, corner.node);
          seed.value < infinity<double>) {
        if (!needs_high_order(data)) {
          for_each_toll(lines, center, seed.node, [&](Index u, const auto& step, double share) {
            seed.value += share * lines.cost_at(u, step);
          });
        }
        seeds.push_back(seed);
      }
    }
  }
};

}  // namespace eikonal::detail
