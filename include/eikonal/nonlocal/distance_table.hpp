#pragma once

#include <eikonal/core/detail/source_table.hpp>
#include <eikonal/nonlocal/stationary.hpp>

namespace eikonal {

/// Solves for each node of `problem.boundary` alone, in parallel: one row for each.
///
/// The columns are `options.targets`, or else all nodes. Throws as `solve_stationary` does, and for
/// `nearest_source` or `paths`.
template <NonlocalDomain Domain>
Matrix<typename Domain::Scalar> distance_table(const Domain& domain,
                                               const Problem<typename Domain::Scalar>& problem,
                                               const StationaryOptions& options = {}) {
  using Scalar = typename Domain::Scalar;
  detail::validate(problem, domain.size());
  detail::validate(options, domain.size());
  const auto solve = [&](Index row, const StationaryOptions& serial) {
    const Index source = problem.boundary[static_cast<std::size_t>(row)];
    const Problem<Scalar> alone{
        .boundary = {source}, .potential = problem.potential, .initial = problem.initial[source]};
    return detail::StationaryState(storage_of(domain), alone, serial).finish().values;
  };
  return detail::source_table<Scalar>(std::ssize(problem.boundary), domain.size(), options, solve);
}

}  // namespace eikonal
