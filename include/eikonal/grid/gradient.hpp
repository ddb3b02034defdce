#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/grid/interpolate.hpp>

#include <cmath>
#include <type_traits>

namespace eikonal {

/// Godunov's first-order ‖∇f‖ at every node. O(n).
///
/// At a node that holds +∞ the result is +∞ if a neighbor is finite, and otherwise 0.
/// Throws `InvalidArgument` for a wrong size, NaN or −∞.
/// @usual{grid,values,options}
template <Real Scalar>
Vector<Scalar> upwind_gradient_norm(const Grid<Scalar>& grid,
                                    const std::type_identity_t<Field<Scalar>>& values,
                                    const ThreadOptions& options = {});

/// ‖∇f‖ − P at first order. It is 0 on Γ, at obstacles, and at nodes that a point source sets.
/// Throws `InvalidArgument` as `solve_stationary` and `upwind_gradient_norm` do.
/// @usual{grid,problem,values,options}
template <Real Scalar>
Vector<Scalar> stationary_residual(const Grid<Scalar>& grid,
                                   const std::type_identity_t<Problem<Scalar>>& problem,
                                   const std::type_identity_t<Field<Scalar>>& values,
                                   const ThreadOptions& options = {});

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/grid/detail/definitions/gradient.ipp>
#endif
