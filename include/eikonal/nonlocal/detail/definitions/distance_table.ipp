#pragma once

#include <eikonal/core/detail/source_table.hpp>
#include <eikonal/nonlocal/detail/checked_solver.hpp>

namespace eikonal {

template <NonlocalDomain Domain>
Matrix<typename Domain::Scalar> distance_table(const Domain& domain,
                                               const Problem<typename Domain::Scalar>& problem,
                                               const StationaryOptions& options) {
  const auto solver = detail::checked_solver(domain, problem, options);
  return detail::source_table(detail::Sources(problem), domain.size(), options,
                              [&](const auto& source, const StationaryOptions& serial) {
                                return solver(source, serial).values;
                              });
}

}  // namespace eikonal
