#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/graph/kernel_cloud.hpp>
#include <eikonal/nonlocal/detail/first_order_solver.hpp>
#include <eikonal/nonlocal/detail/high_order/solve.hpp>
#include <eikonal/nonlocal/detail/stationary_state.hpp>

#include <optional>
#include <utility>

namespace eikonal::detail {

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

}  // namespace eikonal::detail
