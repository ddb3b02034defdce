#pragma once

#include "support/directed.hpp"

namespace testing {

/// Central differences of a solution along a change of P and ψ. They are 0 where it is unreached.
template <class Domain>
VectorXd change_along(const Domain& domain, const ek::Problem<double>& problem,
                      const VectorXd& potential, const VectorXd& initial,
                      const ek::StationaryOptions& options, double step) {
  const auto solve = [&](double factor) {
    const auto moved = [&](const ek::Field<double>& field, const VectorXd& change) -> VectorXd {
      return field.values().replicate(field.is_constant() ? change.size() : 1, 1) +
             (factor * change);
    };
    ek::Problem<double> changed = problem;
    changed.potential = moved(problem.potential, potential);
    changed.initial = moved(problem.initial, initial);
    return ek::solve_stationary(domain, changed, options).values;
  };
  const VectorXd change = (solve(step) - solve(-step)) / (2 * step);
  return change.array().isFinite().select(change, 0);
}

inline VectorXd finite_part(const VectorXd& values) {
  return values.array().isFinite().select(values, 0);
}

/// Checks a first-order gradient against central differences along a random change, and without a
/// drift or values at point sources against Euler's identity. The problem has a P for each node.
template <class Domain>
void check_exact_gradient(Random& random, const Domain& domain, const ek::Problem<double>& problem,
                          const ek::StationaryOptions& options = {}) {
  const Index n = domain.size();
  const VectorXd weights = random.vector(n);
  const VectorXd potential = finite_part(problem.potential.values());
  const auto solution = ek::solve_stationary(domain, problem, options);
  const auto gradient = ek::sensitivity(domain, problem, solution, weights);
  const VectorXd change = potential.cwiseProduct(random.vector(n, -0.5, 1));
  const VectorXd shift = random.vector(n, 0, 0.01);
  CHECK_THAT(
      gradient.potential.dot(change) + gradient.initial.dot(shift),
      WithinRel(weights.dot(change_along(domain, problem, change, shift, options, 1e-7)), 1e-4));
  if (problem.drift.empty()) {
    double sum = gradient.potential.dot(potential);
    for (Index u = 0; u < n; ++u) {
      sum += gradient.initial[u] * problem.initial[u];
    }
    CHECK_THAT(sum, WithinRel(weights.dot(finite_part(solution.values)), 1e-9));
  }
}

}  // namespace testing
