#pragma once

#include <eikonal/core/detail/source_table.hpp>
#include <eikonal/grid/detail/solve.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <type_traits>

namespace eikonal {

template <Real Scalar>
StationarySolution<Scalar> solve_stationary(const Grid<Scalar>& grid,
                                            const std::type_identity_t<Problem<Scalar>>& problem,
                                            const StationaryOptions& options) {
  const detail::GridProblem<Scalar> checked(grid, problem);
  detail::validate_on_grid(checked, options);
  StationaryOptions widened = options;
  widened.targets = detail::with_surroundings(checked, options.targets);
  StationarySolution<Scalar> solution = detail::solve_on_grid(checked, checked.sources, widened);
  detail::Meter(options.progress).finish();
  return solution;
}

template <Real Scalar>
Matrix<Scalar> distance_table(const Grid<Scalar>& grid,
                              const std::type_identity_t<Problem<Scalar>>& problem,
                              const StationaryOptions& options) {
  const detail::GridProblem<Scalar> checked(grid, problem);
  detail::validate_on_grid(checked, options);
  return detail::source_table(checked.sources, checked.nodes, options,
                              [&](const auto& source, const StationaryOptions& serial) {
                                return detail::solve_on_grid(checked, source, serial).values;
                              });
}

template <Real Scalar>
void check_problem(const Grid<Scalar>& grid, const std::type_identity_t<Problem<Scalar>>& problem) {
  const detail::GridProblem<Scalar> checked(grid, problem);
}

}  // namespace eikonal
