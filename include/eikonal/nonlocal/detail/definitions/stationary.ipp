#pragma once

#include <eikonal/nonlocal/detail/checked_solver.hpp>

#include <concepts>

namespace eikonal {

template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const StationaryOptions& options) {
  auto solution = detail::checked_solver(domain, problem, options)(problem, options);
  detail::Meter(options.progress).finish();
  return solution;
}

template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem) {
  detail::validate_on(domain, problem);
  if constexpr (std::same_as<Domain, Graph<typename Domain::Scalar>>) {
    return detail::FirstOrderSolver(domain, problem, 0)(problem, detail::PlainOptions());
  } else {
    return solve_stationary(domain, problem, {});
  }
}

}  // namespace eikonal
