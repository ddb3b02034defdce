#pragma once

#include <eikonal/core/detail/source_table.hpp>
#include <eikonal/grid/detail/solve.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

namespace eikonal {

template <Real Scalar>
StationarySolution<Scalar> solve_stationary(const Grid<Scalar>& grid,
                                            const std::type_identity_t<Problem<Scalar>>& problem,
                                            const StationaryOptions& options) {
  const detail::GridProblem<Scalar> checked(grid, problem);
  detail::validate_on_grid(options, checked.nodes);
  StationaryOptions widened = options;
  widened.targets = detail::with_surroundings(checked, options.targets);
  StationarySolution<Scalar> solution{
      .values = detail::solve_from_seeds(checked, checked.seeds, widened)};
  if (options.nearest_source) {
    solution.nearest_source = detail::with_upwind(
        checked, solution.values, options.threads, [&](const auto& seeds, auto upwind) {
          return detail::nearest_sources(seeds, solution.values, std::move(upwind));
        });
  }
  detail::Meter(options.progress).finish();
  return solution;
}

template <Real Scalar>
Matrix<Scalar> distance_table(const Grid<Scalar>& grid,
                              const std::type_identity_t<Problem<Scalar>>& problem,
                              const StationaryOptions& options) {
  const detail::GridProblem<Scalar> checked(grid, problem);
  detail::validate_on_grid(options, checked.nodes);
  const auto solve = [&](Index row, const StationaryOptions& serial) {
    std::vector<detail::Seed> seeds;
    std::ranges::copy_if(checked.seeds, std::back_inserter(seeds),
                         [&](const detail::Seed& seed) { return seed.source == row; });
    return detail::solve_from_seeds(checked, seeds, serial);
  };
  return detail::source_table<Scalar>(checked.source_count(), checked.nodes, options, solve);
}

}  // namespace eikonal
