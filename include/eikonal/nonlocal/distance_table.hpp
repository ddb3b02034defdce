#pragma once

#include <eikonal/core/detail/source_table.hpp>
#include <eikonal/nonlocal/stationary.hpp>

namespace eikonal {

/// Solves for each source alone, in parallel: one row for each node of `problem.boundary`, and then
/// one for each point source.
///
/// The columns are `options.targets`, or else all nodes. Throws as `solve_stationary` does, and for
/// `nearest_source` or `paths`.
template <NonlocalDomain Domain>
Matrix<typename Domain::Scalar> distance_table(const Domain& domain,
                                               const Problem<typename Domain::Scalar>& problem,
                                               const StationaryOptions& options = {}) {
  using Scalar = typename Domain::Scalar;
  const auto solver = detail::checked_solver(domain, problem, options);
  const auto solve = [&](Index row, const StationaryOptions& serial) {
    Problem<Scalar> alone{.potential = problem.potential};
    if (const auto k = static_cast<std::size_t>(row); k < problem.boundary.size()) {
      alone.boundary = {problem.boundary[k]};
      alone.initial = problem.initial[problem.boundary[k]];
    } else {
      alone.point_sources = {detail::point_source_of(problem, row)};
    }
    return solver(alone, serial).values;
  };
  const Index sources = std::ssize(problem.boundary) + std::ssize(problem.point_sources);
  return detail::source_table<Scalar>(sources, domain.size(), options, solve);
}

}  // namespace eikonal
