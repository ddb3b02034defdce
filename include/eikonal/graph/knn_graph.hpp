#pragma once

#include <eikonal/graph/detail/building/assembly.hpp>
#include <eikonal/graph/detail/building/memory_limit.hpp>
#include <eikonal/graph/detail/building/ruled_edges.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/spatial/detail/nearest_neighbors.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace eikonal {

/// The weight of an edge of length d in a `knn_graph`.
enum class KnnWeights : std::uint8_t {
  inverse_length,  ///< 1 / d, for distances.
  gaussian,        ///< exp(−4 d² / (r(u) r(v))), where r is the distance to the k-th neighbor.
};

/// Options of `knn_graph`.
struct KnnGraphOptions {
  KnnWeights weights = KnnWeights::inverse_length;
  EdgeFilter filter{};
  EdgeLength length{};
  /// In bytes. A graph whose edges might take more is refused. Building it takes somewhat more.
  std::uint64_t memory_limit = detail::default_memory_limit;
  /// 0 for all. The result does not depend on it.
  int threads = 0;
  /// If not 0: in many dimensions, each point is compared only with about this many likely others.
  /// The cost is then nearly linear in n, and some neighbors are not the very nearest.
  Index candidates = 0;
  /// Told how far the build is, on the calling thread.
  Progress progress{};
};

namespace detail {

/// Each point's k nearest. A point with k repeats or more would see nothing else, so the first of
/// such a group sees the nearest other positions instead, and the rest are joined to it.
template <Real Scalar>
NeighborTable connected_neighbors(const Matrix<Scalar>& points, Index k,
                                  const KnnGraphOptions& options, const Crew& crew) {
  NeighborTable table = nearest_neighbors(points, k, crew, options.candidates);
  std::optional<DistinctPoints> distinct;
  NeighborTable others;
  for (Index u = 0; u < points.rows(); ++u) {
    if (points.row(u) != points.row(table(u, k - 1))) {
      continue;
    }
    if (!distinct) {
      distinct.emplace(points);
      others = nearest_neighbors(distinct->rows, std::min(k, distinct->rows.rows() - 1),
                                 options.threads, options.candidates);
    }
    const Node group = distinct->group[u];
    if (distinct->firsts[group] != u) {
      table(u, 0) = distinct->firsts[group];
    } else {
      for (Index j = 0; j < others.cols(); ++j) {
        table(u, k - others.cols() + j) = distinct->firsts[others(group, j)];
      }
    }
  }
  return table;
}

}  // namespace detail

/// The graph that joins each point to its k nearest, in both directions. By default it is exact.
///
/// `points` is n × m. Up to about 10 dimensions it costs O(n k log n); beyond, O(n² m) in matrix
/// products. Throws `InvalidArgument` for points that are not finite, unless 0 < k < n, and for a
/// graph over the memory limit.
template <RealMatrix Points>
Graph<typename Points::Scalar> knn_graph(const Points& points, Index k,
                                         const KnnGraphOptions& options = {}) {
  using Scalar = typename Points::Scalar;
  const auto rows = detail::checked_points(points);
  if (k < 1 || k >= rows.rows()) {
    detail::refuse("k is ", k, "; with ", rows.rows(), " points it must be in [1, ",
                   rows.rows() - 1, "]");
  }
  if (options.candidates < 0) {
    detail::refuse("candidates is ", options.candidates, "; it must be a count, or 0 for all");
  }
  detail::require_room<Scalar>(options.memory_limit, rows.rows(), 2 * k, "k", k);
  const detail::Crew crew(options.threads, detail::Meter(options.progress));
  detail::SortedPoints sorted(rows, options.threads);
  const detail::NeighborTable table =
      detail::connected_neighbors(sorted.rows, k, options, crew.part(0.05, 0.65));
  detail::Buffer<double> radii(rows.rows());
  for (Index u = 0; u < radii.size(); ++u) {
    radii[u] = sorted.distance(u, table(u, k - 1));
  }

  const auto weight = [&](Index u, Index v) {
    const double length = sorted.distance(u, v);
    if (options.weights == KnnWeights::inverse_length) {
      return 1 / length;
    }
    // The floor keeps an outlier joined to its neighbors.
    return length == 0 ? 1
                       : std::exp(-4 * std::min((length / radii[u]) * (length / radii[v]), 4.0));
  };
  auto edges = detail::symmetric_edges<Scalar>(
      rows.rows(), crew.part(0.65, 1), [&](Index u, detail::Buffer<detail::Arc>& arcs) {
        for (const detail::Node v : detail::row_of(table, u)) {
          arcs.push_back({v, weight(u, v)});
        }
      });
  detail::GraphStorage<Scalar> graph{
      .ordering = std::move(sorted.ordering),
      .outgoing = std::move(edges),
      .radii = std::move(radii),
      .embedding = detail::embedding_of(sorted, rows.cols(), options)};
  detail::finish_under_rules(graph, options,
                             [&](Index u, Index v, double) { return sorted.distance(u, v); });
  crew.meter.finish();
  return Graph<Scalar>(std::move(graph));
}

}  // namespace eikonal
