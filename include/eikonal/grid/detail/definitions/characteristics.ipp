#pragma once

#include <eikonal/grid/detail/reading/characteristics.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <cmath>
#include <limits>
#include <type_traits>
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
  const auto start = [&](Index u, Index source) {
    g[u] = static_cast<Scalar>(source_values[source]);
  };
  const auto inherit = [&](Index u, const std::vector<detail::Parent>& parents) {
    double sum = 0;
    for (const detail::Parent& parent : parents) {
      sum += parent.share * g[parent.node];
    }
    g[u] = static_cast<Scalar>(sum);
  };
  const Vector<Scalar>& f = solution.values;
  if (solution.order == Order::high || detail::needs_high_order(problem)) {
    detail::follow_characteristics(*detail::high_order::solve_again(checked, f, 0), f, start,
                                   inherit);
    for (Index u = 0; u < g.size(); ++u) {
      g[u] = std::isfinite(f[u]) ? g[u] : std::numeric_limits<Scalar>::quiet_NaN();
    }
  } else {
    detail::follow_characteristics(checked, f, 0, start, inherit);
  }
  return g;
}

}  // namespace eikonal
