#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/nonlocal/detail/high_order/solve.hpp>
#include <eikonal/nonlocal/detail/stationary_state.hpp>
#include <eikonal/nonlocal/domain.hpp>

#include <optional>
#include <utility>

namespace eikonal {

namespace detail {

template <Real Scalar>
void validate_on(const Graph<Scalar>& graph, const Problem<Scalar>& problem) {
  validate_nodes(problem, graph.size());
  if (!problem.point_sources.empty()) {
    outline_of(graph).embedding.require("point_sources is set");
  }
}

template <Real Scalar>
void validate_on(const KernelCloud<Scalar>& cloud, const Problem<Scalar>& problem) {
  validate(problem, cloud.size());
}

template <Real Scalar>
Buffer<PointSeed> first_order_seeds(const GraphStorage<Scalar>& graph,
                                    const Problem<Scalar>& problem, int threads) {
  if (graph.embedding.faces) {
    Buffer<PointSeed> seeds = graph.embedding.faces->seeds(in_double(problem));
    for (PointSeed& seed : seeds) {
      seed.node = graph.ordering.node(seed.node);
    }
    return seeds;
  }
  const PointSpace<Scalar> space(graph);
  PointMedium<Scalar> medium(space, problem, threads);
  return point_seeds(space, medium, problem);
}

template <class Storage, Real Scalar>
StationarySolution<Scalar> solve_at_first_order(const Storage& domain,
                                                const Problem<Scalar>& problem,
                                                const StationaryOptions& options) {
  Buffer<PointSeed> seeds;
  if constexpr (std::same_as<Storage, GraphStorage<Scalar>>) {
    if (!problem.point_sources.empty()) {
      seeds = first_order_seeds(domain, problem, options.threads);
    }
  }
  return StationaryState(domain, problem, options, std::move(seeds)).finish();
}

/// Checks a problem, and returns what solves it, or one with fewer sources, given the options.
template <Real Scalar>
auto checked_solver(const Graph<Scalar>& graph, const Problem<Scalar>& problem,
                    const StationaryOptions& options) {
  validate_on(graph, problem);
  validate(options, graph.size());
  std::optional<HighOrderSolver<Scalar>> high;
  const GraphStorage<Scalar>* edges = nullptr;
  if (options.order == Order::high) {
    high.emplace(graph, options);
  } else {
    edges = &storage_of(graph);
  }
  return
      [high = std::move(high), edges](const Problem<Scalar>& part, const StationaryOptions& own) {
        return high ? (*high)(part, own) : solve_at_first_order(*edges, part, own);
      };
}

template <Real Scalar>
auto checked_solver(const KernelCloud<Scalar>& cloud, const Problem<Scalar>& problem,
                    const StationaryOptions& options) {
  validate_on(cloud, problem);
  validate(options, cloud.size());
  require_first_order(options.order);
  return [&cloud](const Problem<Scalar>& part, const StationaryOptions& own) {
    return solve_at_first_order(storage_of(cloud), part, own);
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
/// sample, or on its mesh, where it is exact for a constant P. Like `point_sources`, it needs a
/// graph from points with at most three coordinates and no `length` rule, or from a mesh with no
/// rules.
///
/// O(edges log n) at worst; exact distances take about n^1.5. Throws `InvalidArgument` for a
/// problem that does not fit the domain.
template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const StationaryOptions& options) {
  return detail::checked_solver(domain, problem, options)(problem, options);
}

/// The same with the default options. A program that calls only this does not compile high order.
template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem) {
  detail::validate_on(domain, problem);
  return detail::solve_at_first_order(storage_of(domain), problem, {});
}

}  // namespace eikonal
