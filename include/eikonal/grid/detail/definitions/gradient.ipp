#pragma once

#include <eikonal/core/detail/residual.hpp>
#include <eikonal/grid/detail/directed/gradient.hpp>
#include <eikonal/grid/detail/evolution/upwind_gradient.hpp>
#include <eikonal/grid/detail/neighbors.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <cmath>
#include <type_traits>
#include <vector>

namespace eikonal {

namespace detail {

template <Real Scalar, class Gradient>
Vector<Scalar> gradient_norms(const std::vector<Axis>& axes, const Gradient& gradient,
                              const Field<Scalar>& values, int threads) {
  const Index nodes = axes[0].extent * axes[0].stride;
  require_values(values, nodes);
  const Vector<Scalar> f = values.values().replicate(values.is_constant() ? nodes : 1, 1);
  Vector<Scalar> norms(f.size());
  gradient.for_each_row(f, threads, [&](Index first, const RowNorms& row) {
    norms.segment(first, row.values.size()) = row.values.cast<Scalar>();
  });
  for (Index u = 0; u < f.size(); ++u) {
    if (std::isinf(f[u])) {
      norms[u] = 0;
      for_each_neighbor(axes, u, [&](Index v) { norms[u] = std::isinf(f[v]) ? norms[u] : f[u]; });
    }
  }
  return norms;
}

}  // namespace detail

template <Real Scalar>
Vector<Scalar> upwind_gradient_norm(const Grid<Scalar>& grid,
                                    const std::type_identity_t<Field<Scalar>>& values,
                                    const ThreadOptions& options) {
  const auto axes = detail::checked_axes(grid);
  return detail::gradient_norms(axes, detail::UpwindGradient<Scalar, Order::first>(axes), values,
                                options.threads);
}

template <Real Scalar>
Vector<Scalar> stationary_residual(const Grid<Scalar>& grid,
                                   const std::type_identity_t<Problem<Scalar>>& problem,
                                   const std::type_identity_t<Field<Scalar>>& values,
                                   const ThreadOptions& options) {
  detail::refuse_high_order_fields(problem, "the residual is that of first order");
  const detail::GridProblem<Scalar> checked(grid, problem);
  const auto residual_of = [&](const auto& gradient, const std::vector<detail::Seed>& seeds) {
    Vector<Scalar> residual = detail::residual_from_norms(
        detail::gradient_norms(checked.axes, gradient, values, options.threads), problem, values);
    for (const detail::Seed& seed : seeds) {
      residual[seed.node] = seed.holds(values[seed.node]) ? 0 : residual[seed.node];
    }
    return residual;
  };
  if (!checked.fields) {
    return residual_of(detail::UpwindGradient<Scalar, Order::first>(checked.axes), checked.seeds);
  }
  const detail::DirectedProblem<Scalar> directed(checked, *checked.fields, checked.seeds,
                                                 options.threads);
  return residual_of(detail::DirectedGradient<Scalar>(directed.scheme), directed.seeds);
}

}  // namespace eikonal
