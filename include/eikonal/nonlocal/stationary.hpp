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

template <Real Scalar>
void validate_on(const GraphStorage<Scalar>& graph, const Problem<Scalar>& problem) {
  validate_nodes(problem, graph.ordering.size());
  if (!problem.point_sources.empty()) {
    graph.embedding.require("point_sources is set");
  }
}

template <Real Scalar>
void validate_on(const CloudStorage<Scalar>& cloud, const Problem<Scalar>& problem) {
  validate(problem, cloud.ordering.size());
}

template <class Storage, Real Scalar>
StationarySolution<Scalar> solve_at_first_order(const Storage& domain,
                                                const Problem<Scalar>& problem,
                                                const StationaryOptions& options) {
  Buffer<PointSeed> seeds;
  if constexpr (std::same_as<Storage, GraphStorage<Scalar>>) {
    if (!problem.point_sources.empty()) {
      const PointSpace<Scalar> space(domain);
      PointMedium<Scalar> medium(space, problem, options.threads);
      seeds = point_seeds(space, medium, problem);
    }
  }
  return StationaryState(domain, problem, options, std::move(seeds)).finish();
}

/// Checks a problem, and returns what solves it, or one with fewer sources, given the options.
template <Real Scalar>
auto checked_solver(const GraphStorage<Scalar>& graph, const Problem<Scalar>& problem,
                    const StationaryOptions& options) {
  validate_on(graph, problem);
  validate(options, graph.ordering.size());
  const bool is_high = options.order == Order::high;
  return [space = is_high ? space_for_high_order(graph, options) : PointSpace<Scalar>(graph),
          is_high](const Problem<Scalar>& part, const StationaryOptions& own) {
    return is_high ? solve_at_high_order(space, part, own)
                   : solve_at_first_order(space.graph(), part, own);
  };
}

template <Real Scalar>
auto checked_solver(const CloudStorage<Scalar>& cloud, const Problem<Scalar>& problem,
                    const StationaryOptions& options) {
  validate_on(cloud, problem);
  validate(options, cloud.ordering.size());
  require_first_order(options.order);
  return [&cloud](const Problem<Scalar>& part, const StationaryOptions& own) {
    return solve_at_first_order(cloud, part, own);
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
    const StationaryOptions& options) {
  return detail::checked_solver(storage_of(domain), problem, options)(problem, options);
}

/// The same with the default options. A program that calls only this does not compile high order.
template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem) {
  detail::validate_on(storage_of(domain), problem);
  return detail::solve_at_first_order(storage_of(domain), problem, {});
}

}  // namespace eikonal
