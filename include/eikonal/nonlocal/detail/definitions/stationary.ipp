#pragma once

#include <eikonal/nonlocal/detail/checked_solver.hpp>

#include <concepts>

namespace eikonal {

namespace detail {

/// With the default options. Unlike `checked_solver`, it compiles no solver for points.
template <Real Scalar>
StationarySolution<Scalar> solve_in_cells(const Graph<Scalar>& graph,
                                          const Problem<Scalar>& problem) {
  checked_fields(graph, problem);
  return solve_locally(graph, *cell_space(graph, problem), Sources(problem), {});
}

}  // namespace detail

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
    if (detail::has_medium_by_cell(domain)) {
      return detail::solve_in_cells(domain, problem);
    }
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
      const auto placed = detail::placed_problem(domain, detail::Sources(problem));
      const detail::Space& space = *detail::space_of(domain);
      static_cast<void>((detail::has_medium_by_cell(domain) ? *space.cells() : space)
                            .seeds(placed, placed.points));
    }
  }
}

}  // namespace eikonal
