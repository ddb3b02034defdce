#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/grid/detail/sources.hpp>

namespace eikonal::detail {

/// The derivatives of the value that a source gives a seed.
template <Real Scalar>
void explain_seed(const GridProblem<Scalar>& problem, const Seed& seed, Dependence& dependence) {
  dependence.initial = problem.sources.node(seed.source);
  if (seed.fixed) {
    return;
  }
  const Eigen::VectorXd from = problem.place(seed.source);
  const auto add = [&](Index u, double rate) { dependence.potentials.push_back({u, rate}); };
  Medium<Scalar> medium = problem.medium();
  medium.for_each_exact_rate(from, problem.end_of_line(from, seed.node),
                             problem.stand_in(from, seed.node), add);
  if (seed.value != seed.direct) {
    problem.for_each_toll(medium, from, seed.node, [&](Index u, const auto& step, double share) {
      add(u, share * medium.rate_at(u, step));
    });
  }
}

}  // namespace eikonal::detail
