#pragma once

#include <eikonal/graph/detail/building/edge_builder.hpp>
#include <eikonal/graph/detail/building/ruled_edges.hpp>
#include <eikonal/graph/detail/kernel_points.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/kernels/kernel.hpp>
#include <eikonal/kernels/profiles.hpp>

#include <cstdint>
#include <utility>

namespace eikonal {

/// Options of `epsilon_graph`.
struct EpsilonGraphOptions {
  EdgeFilter filter{};
  /// With it, the stability limit is 1 / max w.
  EdgeLength length{};
  /// In bytes. An ε whose edges would take more is refused before they are stored.
  std::uint64_t memory_limit = detail::default_memory_limit;
  /// 0 for all. The result does not depend on it.
  int threads = 0;
};

namespace detail {

template <Real Scalar, Kernel Profile>
Graph<Scalar> build_epsilon_graph(Matrix<Scalar> points, const Profile& kernel,
                                  const Reach<Scalar>& reach, const EpsilonGraphOptions& options) {
  KernelPoints<Scalar> sorted(points, reach, options.threads);
  points.resize(0, 0);  // The edges need the room.
  auto edges = EdgeBuilder<Scalar>(sorted, options.memory_limit, options.threads)
                   .build(PairWeight(kernel, reach));
  GraphStorage<Scalar> graph{.ordering = std::move(sorted.ordering),
                             .outgoing = std::move(edges),
                             .time_step = stability_limit(kernel, reach.epsilon)};
  const Index axes = sorted.tree.dimension();
  graph.embedding =
      Embedding(sorted.tree.size(), axes, reach.unit, static_cast<bool>(options.length),
                [&](Index u, Index axis) { return sorted.tree.coordinate(u, axis, axes); });
  apply_rules(graph, options.filter, options.length, options.threads,
              [&](Index u, Index v, double) { return reach.unit * sorted.tree.distance(u, v); });
  if (options.length) {
    limit_by_weights(graph);
  }
  return Graph<Scalar>(std::move(graph));
}

}  // namespace detail

/// The graph with weights J_ε(u, v) = g(‖u − v‖ / ε) / (ε C_g) between points at most ε r_g apart.
///
/// `points` is n × m, one point a row, in any dimension. Points may repeat. In low dimensions the
/// cost is O(n log n + edges). Throws `InvalidArgument` for points that are not finite, for ε ≤ 0,
/// and for a graph over the memory limit.
template <RealMatrix Points, Kernel Profile = InverseDistance>
Graph<typename Points::Scalar> epsilon_graph(const Points& points, double epsilon,
                                             const Profile& kernel = {},
                                             const EpsilonGraphOptions& options = {}) {
  using Scalar = typename Points::Scalar;
  Matrix<Scalar> rows = detail::checked_points(points);
  const auto reach =
      detail::make_reach<Scalar>(detail::magnitude(rows), epsilon, kernel.constants());
  return detail::build_epsilon_graph(std::move(rows), kernel, reach, options);
}

}  // namespace eikonal
