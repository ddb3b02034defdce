#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/graph/kernel_cloud.hpp>
#include <eikonal/nonlocal/detail/first_order_solver.hpp>
#include <eikonal/nonlocal/detail/local_solver.hpp>
#include <eikonal/nonlocal/detail/stationary_state.hpp>

#include <cmath>
#include <functional>

namespace eikonal::detail {

template <Real Scalar>
void validate_on(const Graph<Scalar>& graph, const Problem<Scalar>& problem) {
  refuse_high_order_fields(problem);
  validate_nodes(problem, graph.size(), medium_sites(graph));
  if (!problem.point_sources.empty()) {
    outline_of(graph).embedding.require("point_sources is set");
  }
}

template <Real Scalar>
void validate_on(const KernelCloud<Scalar>& cloud, const Problem<Scalar>& problem) {
  validate(problem, cloud.size());
}

/// Solves a problem from some of its sources, with options that differ from the checked ones only
/// in their threads and progress.
template <Real Scalar>
using Solver =
    std::function<StationarySolution<Scalar>(const Sources<Scalar>&, const StationaryOptions&)>;

/// On a mesh, this reads no edge.
template <Real Scalar>
StationarySolution<Scalar> solve_locally(const Graph<Scalar>& graph, const LocalSolver& local,
                                         const Sources<Scalar>& sources,
                                         const StationaryOptions& options) {
  const Ordering& ordering = outline_of(graph).ordering;
  Cutoff cutoff = make_cutoff(ordering, options);
  return make_solution(local.solve(placed_problem(graph, sources), options, cutoff), ordering,
                       sources, options);
}

/// Checks a problem and the options. The domain and the problem must outlive the result.
template <Real Scalar>
Solver<Scalar> checked_solver(const Graph<Scalar>& graph, const Problem<Scalar>& problem,
                              const StationaryOptions& options) {
  validate_on(graph, problem);
  validate(options, graph.size());
  if (options.order == Order::first && !has_medium_by_cell(graph)) {
    return FirstOrderSolver<Scalar>(graph, problem, options.threads);
  }
  auto local = local_solver(graph, problem, "order is high", options.threads);
  if (is_directed(problem) && cell_space(graph, problem) != nullptr) {
    checked_fields(graph, problem);
  }
  if (std::isfinite(options.p)) {
    refuse("p is ", options.p,
           has_medium_by_cell(graph)
               ? ", but a medium by cell has only the local equation; leave p out"
               : ", but high order solves the local equation; leave p or order out");
  }
  return [&, local](const Sources<Scalar>& sources, const StationaryOptions& own) {
    return solve_locally(graph, *local, sources, own);
  };
}

template <Real Scalar>
Solver<Scalar> checked_solver(const KernelCloud<Scalar>& cloud, const Problem<Scalar>& problem,
                              const StationaryOptions& options) {
  validate_on(cloud, problem);
  validate(options, cloud.size());
  require_first_order(options.order);
  if (std::isfinite(options.p)) {
    refuse("p is ", options.p,
           ", but a sum over all neighbors needs stored edges; use epsilon_graph, or leave p out");
  }
  return [&](const Sources<Scalar>& sources, const StationaryOptions& own) {
    StationaryState state(storage_of(cloud).ordering, problem.potential, sources, own);
    state.settle(storage_of(cloud));
    return state.finish();
  };
}

}  // namespace eikonal::detail
