#pragma once

#include <eikonal/nonlocal/detail/checked_solver.hpp>

#include <concepts>

namespace eikonal {

template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const StationaryOptions& options) {
  auto solution =
      detail::checked_solver(domain, problem, options)(detail::Sources(problem), options);
  detail::Meter(options.progress).finish();
  return solution;
}

template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem) {
  detail::validate_on(domain, problem);
  if constexpr (std::same_as<Domain, Graph<typename Domain::Scalar>>) {
    return detail::FirstOrderSolver(domain, problem, 0)
        .cheapest_paths(detail::Sources(problem), {});
  } else {
    return solve_stationary(domain, problem, {});
  }
}

template <NonlocalDomain Domain>
void check_problem(const Domain& domain, const Problem<typename Domain::Scalar>& problem) {
  detail::validate_on(domain, problem);
  if constexpr (std::same_as<Domain, Graph<typename Domain::Scalar>>) {
    if (detail::is_directed(problem)) {
      detail::checked_fields(domain, problem);
    }
    if (!problem.point_sources.empty()) {
      const auto placed =
          detail::placed_problem(domain, problem.potential, detail::Sources(problem));
      static_cast<void>(detail::space_of(domain)->seeds(placed, placed.points));
    }
  }
}

}  // namespace eikonal
