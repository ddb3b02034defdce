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

/// Solves for the travel time f from the sources on a graph or a cloud, with f = ψ on Γ.
///
/// `Order::first` solves maxᵥ w(u, v) (f(u) − f(v))₊ = P(u), exactly: f(u) is the least of f(v) +
/// P(u) / w(u, v), the cost of the cheapest path from Γ. It is the long-time limit of `evolve`
/// where P > 0 and Γ is reachable.
///
/// `Order::high` solves ‖∇f‖ = P on the curve, surface or volume that the points of a `Graph`
/// sample, or on its mesh. On triangles it is exact for a constant P. High order, point sources, a
/// metric and a drift need a graph from points with at most three coordinates and no `length` or
/// `periods`, or from a mesh with no `filter` or `length`. Among bare points, high order needs the
/// same metric and drift at all nodes, and with a drift a constant P.
///
/// O(edges log n) at worst; exact distances on a mesh take about n^1.5. Throws `InvalidArgument`
/// for a problem that does not fit the domain.
/// @usual{domain,problem,options}
template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const StationaryOptions& options);

/// Solves with the default options. A program that calls only this does not compile high order.
/// @usual{domain,problem}
template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem);

/// Throws `InvalidArgument` if `solve_stationary` would refuse this problem at first order, and
/// solves nothing. O(n).
/// @usual{domain,problem}
template <NonlocalDomain Domain>
void check_problem(const Domain& domain, const Problem<typename Domain::Scalar>& problem);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/stationary.ipp>
#endif
