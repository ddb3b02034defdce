#pragma once

#include <eikonal/graph/detail/building/edge_builder.hpp>
#include <eikonal/graph/detail/building/ruled_edges.hpp>
#include <eikonal/graph/detail/kernel_points.hpp>

#include <utility>

namespace eikonal::detail {

template <Real Scalar>
Graph<Scalar> build_epsilon_graph(Matrix<Scalar> points, const Reach<Scalar>& reach,
                                  const KernelWeights<Scalar>& weigh, double time_step,
                                  const EpsilonGraphOptions& options) {
  KernelPoints<Scalar> sorted(points, reach, options.threads, {options.periods, points.cols()});
  points.resize(0, 0);  // The edges need the room.
  auto edges = EdgeBuilder<Scalar>(sorted, options.memory_limit, options.threads).build(weigh);
  GraphStorage<Scalar> graph{
      .ordering = std::move(sorted.ordering), .outgoing = std::move(edges), .time_step = time_step};
  const Index axes = sorted.tree.dimension();
  graph.embedding =
      sorted.tree.is_periodic()
          ? Embedding::on_torus()
          : Embedding(sorted.tree.size(), axes, reach.unit, static_cast<bool>(options.length),
                      [&](Index u, Index axis) { return sorted.tree.coordinate(u, axis, axes); });
  apply_rules(graph, options.filter, options.length, options.threads,
              [&](Index u, Index v, double) { return reach.unit * sorted.tree.distance(u, v); });
  if (options.length) {
    limit_by_weights(graph);
  }
  return Graph<Scalar>(std::move(graph));
}

}  // namespace eikonal::detail
