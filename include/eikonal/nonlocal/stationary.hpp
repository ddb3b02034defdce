#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/nonlocal/detail/first_order_solver.hpp>
#include <eikonal/nonlocal/detail/high_order/solve.hpp>
#include <eikonal/nonlocal/detail/stationary_state.hpp>
#include <eikonal/nonlocal/domain.hpp>

#include <concepts>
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

/// Checks a problem, and returns what solves it, or one with fewer sources, given the options.
template <Real Scalar>
auto checked_solver(const Graph<Scalar>& graph, const Problem<Scalar>& problem,
                    const StationaryOptions& options) {
  validate_on(graph, problem);
  validate(options, graph.size());
  std::optional<HighOrderSolver<Scalar>> high;
  std::optional<FirstOrderSolver<Scalar>> first;
  if (options.order == Order::high) {
    high.emplace(graph, problem, options);
  } else {
    first.emplace(graph, problem, options.threads);
  }
  return [high = std::move(high), first = std::move(first)](const Problem<Scalar>& part,
                                                            const StationaryOptions& own) {
    return first ? (*first)(part, own) : high.value()(part, own);
  };
}

template <Real Scalar>
auto checked_solver(const KernelCloud<Scalar>& cloud, const Problem<Scalar>& problem,
                    const StationaryOptions& options) {
  validate_on(cloud, problem);
  validate(options, cloud.size());
  require_first_order(options.order);
  return [&cloud](const Problem<Scalar>& part, const StationaryOptions& own) {
    return StationaryState(storage_of(cloud), part, own).finish();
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
/// rules. So do a metric and a drift, which at high order must be constant.
///
/// O(edges log n) at worst; exact distances take about n^1.5. Throws `InvalidArgument` for a
/// problem that does not fit the domain.
template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const StationaryOptions& options) {
  auto solution = detail::checked_solver(domain, problem, options)(problem, options);
  detail::Meter(options.progress).finish();
  return solution;
}

/// The same with the default options. A program that calls only this does not compile high order.
template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem) {
  detail::validate_on(domain, problem);
  if constexpr (std::same_as<Domain, Graph<typename Domain::Scalar>>) {
    return detail::FirstOrderSolver(domain, problem, 0)(problem, detail::PlainOptions());
  } else {
    return solve_stationary(domain, problem, {});
  }
}

}  // namespace eikonal
