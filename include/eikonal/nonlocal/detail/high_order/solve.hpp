#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/nonlocal/detail/high_order/point_marching.hpp>
#include <eikonal/nonlocal/domain.hpp>

#include <cmath>

namespace eikonal::detail {

/// The space of a graph, ready for solves at high order with these options.
template <Real Scalar>
PointSpace<Scalar> space_for_high_order(const GraphStorage<Scalar>& graph,
                                        const StationaryOptions& options) {
  graph.embedding.require("order is high");
  if (std::isfinite(options.p)) {
    refuse("p is ", options.p, ", but high order solves the local equation; leave p or order out");
  }
  PointSpace<Scalar> space(graph);
  space.keep_frames(options.threads);
  return space;
}

/// The problem and the options are checked.
template <Real Scalar>
StationarySolution<Scalar> solve_at_high_order(const PointSpace<Scalar>& space,
                                               const Problem<Scalar>& problem,
                                               const StationaryOptions& options) {
  const Ordering& ordering = space.graph().ordering;
  Cutoff cutoff = make_cutoff(ordering, options);
  PointMarching<Scalar> marching(space, problem, options.threads);
  marching.run(cutoff);
  const double limit = cutoff.limit([&](Index u) { return marching.value(u); });

  StationarySolution<Scalar> solution;
  solution.values.resize(ordering.size());
  solution.nearest_source.resize(options.nearest_source ? ordering.size() : 0);
  solution.predecessors.resize(options.paths ? ordering.size() : 0);
  const auto record = [&](Index i, bool is_kept) {
    const Index u = ordering.node(i);
    solution.values[i] = is_kept ? marching.value(u) : infinity<Scalar>;
    if (options.nearest_source) {
      solution.nearest_source[i] = is_kept ? marching.source(u) : -1;
    }
    if (options.paths) {
      const Node parent = is_kept ? marching.parent(u) : -1;
      solution.predecessors[i] = parent < 0 ? -1 : ordering.caller_index(parent);
    }
  };
  for (Index i = 0; i < ordering.size(); ++i) {
    const Scalar value = marching.value(ordering.node(i));
    record(i, value <= limit && value < infinity<Scalar>);
  }
  for (const Index i : problem.boundary) {
    record(i, true);
  }
  return solution;
}

}  // namespace eikonal::detail
