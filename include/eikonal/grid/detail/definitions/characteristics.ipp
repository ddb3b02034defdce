#pragma once

#include <eikonal/grid/detail/characteristics.hpp>
#include <eikonal/grid/detail/directed/problem.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

namespace eikonal {

template <Real Scalar>
Vector<Scalar> extend_from_sources(const Grid<Scalar>& grid,
                                   const std::type_identity_t<Problem<Scalar>>& problem,
                                   const StationarySolution<Scalar>& solution,
                                   const Numbers& source_values) {
  const detail::GridProblem<Scalar> checked(grid, problem);
  detail::require_size("the solution", solution.values.size(), checked.nodes);
  if (source_values.size() != checked.sources.size()) {
    detail::refuse("source_values has ", source_values.size(), " values, but there are ",
                   checked.sources.size(), " sources");
  }
  detail::require_finite<double>("source_values", source_values, source_values.size());
  Vector<Scalar> g =
      Vector<Scalar>::Constant(checked.nodes, std::numeric_limits<Scalar>::quiet_NaN());
  const auto start = [&](const detail::Seed& seed) {
    g[seed.node] = static_cast<Scalar>(source_values[seed.source]);
  };
  const auto inherit = [&](Index u, const std::vector<detail::Parent>& parents) {
    double sum = 0;
    for (const detail::Parent& parent : parents) {
      sum += parent.share * g[parent.node];
    }
    g[u] = static_cast<Scalar>(sum);
  };
  detail::with_upwind(checked, solution.values, 0, [&](const auto& seeds, auto upwind) {
    detail::follow_characteristics(seeds, solution.values, std::move(upwind), start, inherit);
  });
  return g;
}

}  // namespace eikonal
