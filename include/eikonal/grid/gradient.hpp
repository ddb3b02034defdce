#pragma once

#include <eikonal/core/detail/residual.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/grid/detail/evolution/upwind_gradient.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <cmath>
#include <type_traits>

namespace eikonal {

/// Godunov's first-order ‖∇f‖ at every node. O(n).
///
/// At a node that holds +∞ the result is +∞ if a neighbor is finite, and otherwise 0.
/// Throws `InvalidArgument` for a wrong size, NaN or −∞.
template <Real Scalar>
Vector<Scalar> upwind_gradient_norm(const Grid<Scalar>& grid,
                                    const std::type_identity_t<Field<Scalar>>& values,
                                    const ThreadOptions& options = {}) {
  const auto axes = detail::checked_axes(grid);
  detail::require_values(values, grid.size());
  const Vector<Scalar> f = values.values().replicate(values.is_constant() ? grid.size() : 1, 1);
  Vector<Scalar> norms(f.size());
  detail::UpwindGradient<Scalar, Order::first>(axes).for_each_row(
      f, options.threads, [&](Index first, const detail::RowNorms& row) {
        norms.segment(first, row.values.size()) = row.values.cast<Scalar>();
      });
  for (Index u = 0; u < f.size(); ++u) {
    if (std::isinf(f[u])) {
      norms[u] = 0;
      detail::for_each_neighbor(axes, u,
                                [&](Index v) { norms[u] = std::isinf(f[v]) ? norms[u] : f[u]; });
    }
  }
  return norms;
}

/// ‖∇f‖ − P at first order. It is 0 on Γ, at obstacles, and at nodes that a point source sets.
/// Throws `InvalidArgument` as `solve_stationary` and `upwind_gradient_norm` do.
template <Real Scalar>
Vector<Scalar> stationary_residual(const Grid<Scalar>& grid,
                                   const std::type_identity_t<Problem<Scalar>>& problem,
                                   const std::type_identity_t<Field<Scalar>>& values,
                                   const ThreadOptions& options = {}) {
  const detail::GridProblem<Scalar> checked(grid, problem);
  Vector<Scalar> residual =
      detail::residual_from_norms(upwind_gradient_norm(grid, values, options), problem, values);
  for (const detail::Seed& seed : checked.seeds) {
    residual[seed.node] = seed.holds(values[seed.node]) ? 0 : residual[seed.node];
  }
  return residual;
}

}  // namespace eikonal
