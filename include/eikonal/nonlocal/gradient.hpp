#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/nonlocal/domain.hpp>

namespace eikonal {

/// The paper's operator |∇⁻f|∞(u) = maxᵥ w(u, v) (f(u) − f(v))₊, at every node. O(edges).
///
/// Values may be +∞, as the solvers leave them. At such a node the result is +∞ if an edge brings
/// it a finite value, and otherwise 0. Throws `InvalidArgument` for a wrong size, NaN or −∞.
/// @usual{domain,values,options}
template <NonlocalDomain Domain>
Vector<typename Domain::Scalar> upwind_gradient_norm(const Domain& domain,
                                                     const Field<typename Domain::Scalar>& values,
                                                     const ThreadOptions& options = {});

/// |∇⁻f|∞ − P: by how much `values` miss the stationary equation at each node. O(edges).
///
/// It is 0 on Γ, at obstacles, and at nodes that hold +∞ and have no finite neighbor. Along an
/// edge of length 0 the operator is 0 or +∞, so a node reached through one has residual −P.
/// Throws `InvalidArgument` as `solve_stationary` and `upwind_gradient_norm` do.
/// @usual{domain,problem,values,options}
template <NonlocalDomain Domain>
Vector<typename Domain::Scalar> stationary_residual(const Domain& domain,
                                                    const Problem<typename Domain::Scalar>& problem,
                                                    const Field<typename Domain::Scalar>& values,
                                                    const ThreadOptions& options = {});

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/gradient.ipp>
#endif
