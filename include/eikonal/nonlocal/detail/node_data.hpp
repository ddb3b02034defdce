#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/ordering.hpp>
#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/nonlocal/detail/medium_sites.hpp>

#include <memory>
#include <utility>
#include <vector>

namespace eikonal::detail {

inline void require_first_order(Order order) {
  if (order != Order::first) {
    refuse(
        "order is high, but this call has only first order; high order is for a Grid, and for "
        "solve_stationary and distance_table on a Graph that is made from points");
  }
}

/// Checks the options of a stationary solve, and says when it may stop.
inline Cutoff make_cutoff(const Ordering& ordering, const StationaryOptions& options) {
  validate(options, ordering.size());
  std::vector<Index> targets = options.targets;
  for (Index& target : targets) {
    target = ordering.node(target);
  }
  return {options.max_distance, std::move(targets), Meter(options.progress), ordering.size()};
}

/// A checked potential in the hidden order.
template <Real Scalar>
std::shared_ptr<const Buffer<Scalar>> shared_potential(const Graph<Scalar>& graph,
                                                       const Field<Scalar>& potential) {
  require_medium_by_node(graph, potential);
  require_potential(potential, graph.size());
  return std::make_shared<const Buffer<Scalar>>(
      storage_of(graph).ordering.template import_values<Scalar>(potential, 1));
}

/// A problem in the hidden order of its domain.
template <Real Scalar>
struct NodeData {
  /// +∞ wherever a node never moves: at obstacles, and on Γ.
  Buffer<Scalar> potential;
  /// ψ, and +∞ at obstacles.
  Buffer<Scalar> values;

  NodeData(const Ordering& ordering, const Problem<Scalar>& problem, int threads)
      : potential(ordering.import_values<Scalar>(problem.potential, threads)),
        values(ordering.import_values<Scalar>(problem.initial, threads)) {
    parallel_for_each(values.size(), threads, [&](Index u) {
      if (is_fixed(u)) {
        values[u] = infinity<Scalar>;
      }
    });
    for (const Index i : problem.boundary) {
      potential[ordering.node(i)] = infinity<Scalar>;
      values[ordering.node(i)] = problem.initial[i];
    }
  }

  [[nodiscard]] bool is_fixed(Index u) const { return potential[u] == infinity<Scalar>; }
};

}  // namespace eikonal::detail
