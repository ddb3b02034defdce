#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/grid/stationary.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

namespace eikonal {
namespace detail {

/// The distance from node u to the zero level of φ, or +∞ unless it passes between u and a
/// neighbor. `is_open(v)` is false for obstacles.
template <Real Scalar, class IsOpen>
double distance_to_zero_level(const std::vector<Axis>& axes, const Field<Scalar>& phi, Index u,
                              Order order, const IsOpen& is_open) {
  const double here = phi[u];
  if (here == 0) {
    return 0;
  }
  double closeness = 0;  // Of the plane through the nearest crossing on each axis.
  double inward = 0;     // ‖∇φ / φ‖, from differences toward the level.
  double centered = 0;   // The same from both sides, which is better if they agree.
  double bend = 0;
  for (const Axis& axis : axes) {
    std::array<double, 2> falls{};  // 1 takes φ to 0 in one step. NaN with no neighbor.
    bool crosses = false;
    for (Index side = -1; double& fall : falls) {
      const Index v = axis.neighbor(u, axis.index_of(u), std::exchange(side, 1));
      const double there = v >= 0 && is_open(v) ? phi[v] : std::nan("");
      crosses = crosses || (here > 0 ? there < 0 : there > 0);
      fall = (here - there) / here;
    }
    const double slope = std::max({0.0, falls[0], falls[1]}) / axis.spacing;
    const bool has_both = !std::isnan(falls[0] + falls[1]);
    closeness = crosses ? std::hypot(closeness, slope) : closeness;
    inward = std::hypot(inward, slope);
    centered = std::hypot(centered, has_both ? (falls[0] - falls[1]) / 2 / axis.spacing : slope);
    bend = std::max(bend, has_both ? std::abs(falls[0] + falls[1]) / axis.spacing : 0);
  }
  if (order == Order::first || closeness == 0) {
    return 1 / closeness;
  }
  // The plane overestimates where the level crosses only some axes; |φ| / ‖∇φ‖ does not. Away from
  // the level, φ may be as steep or as flat as it likes.
  return 1 / std::max(closeness, bend <= inward / 8 ? centered : inward);
}

}  // namespace detail

/// Options of `zero_level_problem`.
template <Real Scalar = double>
struct ZeroLevelOptions {
  Field<Scalar> potential = 1;  ///< P: a number, or one value a node.
  /// The order that you will solve with.
  Order order = Order::first;
};

/// The problem whose source is the zero level of φ, located between the nodes.
///
/// Γ is the nodes on both sides of the level, and ψ is their travel time from it. Throws
/// `InvalidArgument` for a φ that is not finite or has no zero level.
/// @usual{grid,phi,options}
template <Real Scalar>
Problem<Scalar> zero_level_problem(
    const Grid<Scalar>& grid, const std::type_identity_t<Field<Scalar>>& phi,
    const std::type_identity_t<ZeroLevelOptions<Scalar>>& options = {}) {
  const auto axes = detail::checked_axes(grid);
  Vector<Scalar> initial = Vector<Scalar>::Zero(grid.size());
  Problem<Scalar> problem{.potential = options.potential};
  detail::validate_nodes(problem, initial.size());
  detail::require_finite("phi", phi, initial.size());
  const auto is_open = [&](Index u) { return std::isfinite(problem.potential[u]); };
  for (Index u = 0; u < initial.size(); ++u) {
    const double distance = detail::distance_to_zero_level(axes, phi, u, options.order, is_open);
    if (std::isfinite(distance) && is_open(u)) {
      problem.boundary.push_back(u);
      initial[u] = static_cast<Scalar>(distance * problem.potential[u]);
    }
  }
  if (problem.boundary.empty()) {
    detail::refuse("phi has no zero level outside obstacles: its values run from ",
                   phi.values().minCoeff(), " to ", phi.values().maxCoeff());
  }
  problem.initial = std::move(initial);
  return problem;
}

/// The distance to the zero level of φ, with the sign of φ: reinitialization.
/// Throws as `zero_level_problem` does.
/// @usual{grid,phi,options}
template <Real Scalar>
Vector<Scalar> signed_distance(const Grid<Scalar>& grid,
                               const std::type_identity_t<Field<Scalar>>& phi,
                               const StationaryOptions& options = {}) {
  Vector<Scalar> distance =
      solve_stationary(grid, zero_level_problem(grid, phi, {.order = options.order}), options)
          .values;
  for (Index u = 0; u < distance.size(); ++u) {
    distance[u] = phi[u] < 0 ? -distance[u] : distance[u];
  }
  return distance;
}

/// Γ for a curved domain: the nodes on its boundary or outside it. Throws `InvalidArgument` for a
/// wrong size, or a value that is not finite.
/// @usual{grid}
/// @param distance The domain's signed distance at each node, negative inside.
template <Real Scalar>
std::vector<Index> nodes_outside(const Grid<Scalar>& grid,
                                 const std::type_identity_t<Field<Scalar>>& distance) {
  const Index count = grid.size();
  detail::require_finite("distance", distance, count);
  std::vector<Index> nodes;
  for (Index u = 0; u < count; ++u) {
    if (distance[u] >= 0) {
      nodes.push_back(u);
    }
  }
  return nodes;
}

}  // namespace eikonal
