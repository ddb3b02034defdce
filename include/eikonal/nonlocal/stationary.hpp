#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/nonlocal/detail/stationary_state.hpp>
#include <eikonal/nonlocal/domain.hpp>

namespace eikonal {

/// Solves maxᵥ w(u, v) (f(u) − f(v))₊ = P(u), with f = ψ on Γ, exactly: f(u) is the least of
/// f(v) + P(u) / w(u, v), the cost of the cheapest path from Γ.
///
/// It is the long-time limit of `evolve` where P > 0 and Γ is reachable. O(edges log n) at worst.
/// Throws `InvalidArgument` for a problem that does not fit the domain.
template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const StationaryOptions& options = {}) {
  detail::validate(problem, domain.size());
  return detail::StationaryState(storage_of(domain), problem, options).finish();
}

}  // namespace eikonal
