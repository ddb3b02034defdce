#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/field.hpp>
#include <eikonal/core/matrix_field.hpp>
#include <eikonal/core/numbers.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

namespace eikonal {

/// A source at any position, on a node or between nodes.
struct PointSource {
  Position position;  ///< In the coordinates of the domain.
  /// f at that position. Unlike a node of Γ, it is overrun by a front that arrives earlier.
  double value = 0;
};

/// Whether two cells of a grid that touch only at a corner or an edge are joined.
enum class Corners : std::uint8_t {
  closed,  ///< They are not, so a diagonal wall one cell thick is tight.
  open,    ///< They are, so a diagonal road one cell wide conducts.
};

/// What a step costs at a node, for P = 1. The step is in the coordinates of the domain.
using StepCost = std::function<double(Index node, const Eigen::VectorXd& step)>;

/// The data of the equation |∇f| = P, with f = ψ on Γ. For `evolve` the equation is ∂ₜf = P − |∇f|,
/// and f = ψ also everywhere at t = 0.
template <Real Scalar = double>
struct Problem {
  /// Γ: the nodes that keep their initial value. May be empty, and may repeat a node.
  std::vector<Index> boundary{};
  /// P ≥ 0: the cost per unit length, 1/speed. +∞ marks an obstacle. The non-local equation never
  /// reads P on Γ; a `Grid` does, and refuses a source in an obstacle.
  Field<Scalar> potential = 1;
  /// ψ: the initial values, which must be finite. The stationary problem uses only those on Γ.
  Field<Scalar> initial = 0;
  /// More sources: on a `Grid`, and for the stationary problem on a `Graph` that keeps its points.
  std::vector<PointSource> point_sources{};
  /// M, symmetric and positive definite: a step v costs P √(vᵀ M v). In m dimensions it is m × m,
  /// or n × m² with one matrix a row. For a `Grid`, or a `Graph` that keeps its points.
  MatrixField metric{};
  /// w, the velocity of the medium, such as a wind: m numbers, or n × m. A step v takes the least
  /// time t with P ‖v − t w‖_M ≤ t. It must be slower than the front: P ‖w‖_M < 1.
  MatrixField drift{};
  /// Whether a front passes between cells that touch only at a corner or an edge. Only
  /// `solve_stationary` on a `Grid` at high order takes `Corners::open`, or a `step_cost`.
  Corners corners = Corners::closed;
  /// Any cost by direction, in place of a metric and a drift: a step costs P times this. It must
  /// be proportional to the step's length, and at least 0; +∞ bars a direction. Several threads
  /// call it at once.
  StepCost step_cost{};

  /// A copy in the other precision, so that a domain of either takes it.
  template <Real Other>
    requires(!std::same_as<Other, Scalar>)
  operator Problem<Other>() const {
    return {boundary, potential, initial, point_sources, metric, drift, corners, step_cost};
  }
};

namespace detail {

template <Real Scalar>
void require_potential(const Field<Scalar>& potential, FieldSites sites) {
  require_field(
      "potential", potential, sites, [](Scalar p) { return p >= 0; },
      "at least 0, or +infinity for an obstacle");
}

/// Whether a step's cost depends on its direction.
template <Real Scalar>
bool is_directed(const Problem<Scalar>& problem) {
  return !problem.metric.empty() || !problem.drift.empty();
}

/// Says which field makes it so, for a message.
template <Real Scalar>
std::string_view direction_is_set(const Problem<Scalar>& problem) {
  return problem.metric.empty() ? "drift is set" : "metric is set";
}

/// Whether it has a field that only high order on a grid honors.
template <Real Scalar>
bool needs_high_order(const Problem<Scalar>& problem) {
  return problem.step_cost || problem.corners == Corners::open;
}

/// `advice` ends the message.
template <Real Scalar>
void refuse_high_order_fields(const Problem<Scalar>& problem,
                              std::string_view advice = "leave it out") {
  if (needs_high_order(problem)) {
    refuse(problem.step_cost ? "step_cost is set" : "corners is open",
           ", but only solve_stationary on a Grid takes that, at high order; ", advice);
  }
}

inline void require_finite_values(const std::vector<PointSource>& sources) {
  for (std::size_t k = 0; k < sources.size(); ++k) {
    if (!std::isfinite(sources[k].value)) {
      refuse("point_sources[", k, "].value is ", sources[k].value, "; it must be finite");
    }
  }
}

/// Checks Γ, P, ψ and the values of the point sources. P is given at the sites of the `medium`.
template <Real Scalar>
void validate_nodes(const Problem<Scalar>& problem, Index nodes, FieldSites medium) {
  require_nodes("boundary", problem.boundary, nodes);
  require_potential(problem.potential, medium);
  require_finite("initial", problem.initial, nodes);
  require_finite_values(problem.point_sources);
}

template <Real Scalar>
void validate_nodes(const Problem<Scalar>& problem, Index nodes) {
  validate_nodes(problem, nodes, nodes);
}

/// The part of that which takes no pass over the nodes. It is enough to read a solution, since the
/// solver has checked the rest.
template <Real Scalar>
void validate_sources(const Problem<Scalar>& problem, Index nodes, FieldSites medium) {
  require_nodes("boundary", problem.boundary, nodes);
  if (problem.potential.values().size() != medium.count) {
    require_potential(problem.potential, medium);
  }
  const auto is_finite = [&](Index u) { return std::isfinite(problem.initial[u]); };
  if (problem.initial.values().size() != nodes ||
      !std::all_of(problem.boundary.begin(), problem.boundary.end(), is_finite)) {
    require_finite("initial", problem.initial, nodes);
  }
  require_finite_values(problem.point_sources);
}

/// Checks a problem for a domain that has nothing between its nodes.
template <Real Scalar>
void validate(const Problem<Scalar>& problem, Index nodes) {
  refuse_high_order_fields(problem);
  if (!problem.point_sources.empty()) {
    refuse("point_sources has ", problem.point_sources.size(),
           " entries, but only a Grid takes them, and solve_stationary on a Graph that is made "
           "from points; put nodes in boundary");
  }
  if (is_directed(problem)) {
    refuse(direction_is_set(problem),
           ", but only a Grid takes it, and a Graph that is made from points or a mesh");
  }
  validate_nodes(problem, nodes);
}

}  // namespace detail

/// Checks a problem before its domain is built: that Γ, P and ψ have the right sizes and allowed
/// values. O(n). Throws `InvalidArgument` as a solver would.
/// @param nodes The number of nodes that the domain will have.
/// @usual{problem}
template <Real Scalar = double>
void check_problem(Index nodes, const Problem<Scalar>& problem) {
  detail::validate_nodes(problem, nodes);
}
}  // namespace eikonal
