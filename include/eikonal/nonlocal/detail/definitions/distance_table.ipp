#pragma once

#include <eikonal/core/detail/source_table.hpp>
#include <eikonal/nonlocal/detail/checked_solver.hpp>

#include <cstddef>

namespace eikonal {

template <NonlocalDomain Domain>
Matrix<typename Domain::Scalar> distance_table(const Domain& domain,
                                               const Problem<typename Domain::Scalar>& problem,
                                               const StationaryOptions& options) {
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
