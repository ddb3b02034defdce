#pragma once

#include <eikonal/core/narrow_nodes.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/nonlocal/domain.hpp>

namespace eikonal {

/// Solves ∂ₜf(u) = P(u) − maxᵥ w(u, v) (f(u) − f(v))₊, with f = ψ on Γ and at t = 0. A metric or a
/// drift changes the weights, and with them the stability limit.
///
/// The step defaults to the stability limit. On a `knn_graph` or `surface_graph` the closest pair
/// of points sets that, so a run may take hundreds of times the steps that it takes on an
/// `epsilon_graph`. Take that graph instead, or `Scheme::backward_euler` with a `time_step`.
///
/// A forward step costs at most O(edges), a backward step O(edges log n); memory is O(n) whatever
/// the number of steps. Throws `InvalidArgument`, before any work, for a problem that does not fit
/// the domain, a forward step over the stability limit, or a run of more than `max_steps`.
/// @usual{domain,problem,options}
template <NonlocalDomain Domain>
Evolution<typename Domain::Scalar> evolve(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const EvolveOptions<typename Domain::Scalar>& options = {});

/// Continues a run to `options.final_time`. Γ still holds ψ.
/// @usual{domain,problem,earlier,options}
template <NonlocalDomain Domain>
Evolution<typename Domain::Scalar> evolve(const Domain& domain,
                                          const Problem<typename Domain::Scalar>& problem,
                                          const Evolution<typename Domain::Scalar>& earlier,
                                          const EvolveOptions<typename Domain::Scalar>& options);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/evolve.ipp>
#endif
