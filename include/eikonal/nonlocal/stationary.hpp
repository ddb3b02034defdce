#pragma once

#include <eikonal/core/narrow_nodes.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/nonlocal/domain.hpp>
#include <eikonal/nonlocal/paths.hpp>

#include <concepts>
#include <utility>

namespace eikonal {

/// Solves for the stationary f, with f = ψ on Γ.
///
/// `Order::first` solves maxᵥ w(u, v) (f(u) − f(v))₊ = P(u), exactly: f(u) is the least of
/// f(v) + P(u) / w(u, v), the cost of the cheapest path from Γ. It is the long-time limit of
/// `evolve` where P > 0 and Γ is reachable.
///
/// `Order::high` solves ‖∇f‖ = P on the curve, surface or volume that the points of a `Graph`
/// sample, or on its mesh, where it is exact for a constant P. Like `point_sources`, it needs a
/// graph from points with at most three coordinates and no `length` rule, or from a mesh with no
/// rules. So do a metric and a drift, which at high order must be constant.
///
/// O(edges log n) at worst; exact distances take about n^1.5. Throws `InvalidArgument` for a
/// problem that does not fit the domain.
template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const StationaryOptions& options);

/// The same with the default options. A program that calls only this does not compile high order.
template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem);

/// Throws `InvalidArgument` if `solve_stationary` would refuse this problem at first order, and
/// solves nothing. O(n).
template <NonlocalDomain Domain>
void check_problem(const Domain& domain, const Problem<typename Domain::Scalar>& problem);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/stationary.ipp>
#endif
