#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/nonlocal/detail/high_order/solve.hpp>
#include <eikonal/nonlocal/detail/stationary_state.hpp>
#include <eikonal/nonlocal/domain.hpp>

namespace eikonal {

namespace detail {

/// Checks a problem, and returns what solves it, or one with fewer sources, given the options.
template <Real Scalar>
auto checked_solver(const GraphStorage<Scalar>& graph, const Problem<Scalar>& problem,
                    const StationaryOptions& options) {
  validate_nodes(problem, graph.ordering.size());
  validate(options, graph.ordering.size());
  if (!problem.point_sources.empty()) {
    graph.embedding.require("point_sources is set");
  }
  const bool is_high = options.order == Order::high;
  return [space = is_high ? space_for_high_order(graph, options) : PointSpace<Scalar>(graph),
          is_high](const Problem<Scalar>& part, const StationaryOptions& own) {
    if (is_high) {
      return solve_at_high_order(space, part, own);
    }
    Buffer<PointSeed> seeds;
    if (!part.point_sources.empty()) {
      PointMedium<Scalar> medium(space, part, own.threads);
      seeds = point_seeds(space, medium, part);
    }
    return StationaryState(space.graph(), part, own, std::move(seeds)).finish();
  };
}

template <Real Scalar>
auto checked_solver(const CloudStorage<Scalar>& cloud, const Problem<Scalar>& problem,
                    const StationaryOptions& options) {
  validate(problem, cloud.ordering.size());
  validate(options, cloud.ordering.size());
  require_first_order(options.order);
  return [&cloud](const Problem<Scalar>& part, const StationaryOptions& own) {
    return StationaryState(cloud, part, own).finish();
  };
}

}  // namespace detail

/// Solves for the stationary f, with f = ψ on Γ.
///
/// `Order::first` solves maxᵥ w(u, v) (f(u) − f(v))₊ = P(u), exactly: f(u) is the least of
/// f(v) + P(u) / w(u, v), the cost of the cheapest path from Γ. It is the long-time limit of
/// `evolve` where P > 0 and Γ is reachable.
///
/// `Order::high` solves ‖∇f‖ = P on the curve, surface or volume that the points of a `Graph`
/// sample. Like `point_sources`, it needs a graph from points with at most three coordinates, and
/// with no `length` rule.
///
/// O(edges log n) at worst. Throws `InvalidArgument` for a problem that does not fit the domain.
template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const StationaryOptions& options = {}) {
  return detail::checked_solver(storage_of(domain), problem, options)(problem, options);
}

}  // namespace eikonal
