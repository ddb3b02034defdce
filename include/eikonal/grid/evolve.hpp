#pragma once

#include <eikonal/core/narrow_nodes.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/grid/interpolate.hpp>

#include <type_traits>

namespace eikonal {

/// Solves ∂ₜf = P − ‖∇f‖, with f = ψ on Γ and at t = 0. A point source caps the nodes around it.
///
/// `Order::first` is Godunov's monotone scheme, and `Order::high` is WENO5 with TVD Runge–Kutta 3.
/// With a metric or a drift, ‖∇f‖ stands for ‖∇f‖_{M⁻¹} + P w · ∇f, at first order only, and the
/// stability limit depends on them.
/// A step is O(n). Throws `InvalidArgument`, before any work, for a problem that does not fit the
/// grid, a step over the stability limit, or a run of more than `max_steps`.
/// @usual{grid,problem,options}
template <Real Scalar>
Evolution<Scalar> evolve(const Grid<Scalar>& grid,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const std::type_identity_t<EvolveOptions<Scalar>>& options = {});

/// Continues a run on a grid to `options.final_time`. Γ still holds ψ.
/// @usual{grid,problem,earlier,options}
template <Real Scalar>
Evolution<Scalar> evolve(const Grid<Scalar>& grid,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const Evolution<Scalar>& earlier,
                         const std::type_identity_t<EvolveOptions<Scalar>>& options);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/grid/detail/definitions/evolve.ipp>
#endif
