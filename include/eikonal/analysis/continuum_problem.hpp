#pragma once

#include <eikonal/core/problem.hpp>
#include <eikonal/sampling/region.hpp>
#include <eikonal/sampling/sample_graph.hpp>

#include <utility>

namespace eikonal {

/// The local problem ∂ₜf = P − ‖∇f‖, with numbers or functions of position.
struct ContinuumProblem {
  SpaceFunction potential = 1.0;  ///< P ≥ 0, the cost per unit length.
  SpaceFunction initial = 0.0;    ///< ψ, the values at t = 0 and on Γ.
  /// Its solution, if that is known.
  SpaceTimeFunction solution{};
};

/// The problem on the points of a sample.
/// @param problem Its P and ψ are evaluated at each point.
/// @param sample A result of `sample_graph`, which also gives Γ.
template <Real Scalar>
Problem<Scalar> discretize(const ContinuumProblem& problem, const Sample<Scalar>& sample) {
  Vector<Scalar> potential(sample.points.rows());
  Vector<Scalar> initial(sample.points.rows());
  Eigen::VectorXd point;
  for (Index u = 0; u < sample.points.rows(); ++u) {
    point = sample.points.row(u).template cast<double>();
    potential[u] = static_cast<Scalar>(problem.potential(point));
    initial[u] = static_cast<Scalar>(problem.initial(point));
  }
  return {.boundary = sample.boundary,
          .potential = std::move(potential),
          .initial = std::move(initial)};
}

}  // namespace eikonal
