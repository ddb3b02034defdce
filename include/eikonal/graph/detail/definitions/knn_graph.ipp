#pragma once

#include <eikonal/graph/detail/building/neighbor_edges.hpp>
#include <eikonal/graph/detail/building/ruled_edges.hpp>
#include <eikonal/spatial/detail/nearest_neighbors.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <algorithm>
#include <optional>
#include <utility>

namespace eikonal::detail {

/// Each point's k nearest. A point with k copies or more would be joined only to its copies. So the
/// first point of such a group takes the nearest distinct positions instead, and the other copies
/// are joined to that first point.
template <class = Deferred>
NeighborTable connected_neighbors(const SortedPoints& sorted, Index k,
                                  const KnnGraphOptions& options, const Execution& execution) {
  const Matrix<double>& points = sorted.rows;
  NeighborTable table = nearest_neighbors(points, k, execution, options.candidates, sorted.periods);
  std::optional<DistinctPoints> distinct;
  NeighborTable others;
  for (Index u = 0; u < points.rows(); ++u) {
    if (points.row(u) != points.row(table(u, k - 1))) {
      continue;
    }
    if (!distinct) {
      distinct.emplace(points);
      others = nearest_neighbors(distinct->rows, std::min(k, distinct->rows.rows() - 1),
                                 options.threads, options.candidates, sorted.periods);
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

template <Real Scalar>
Graph<Scalar> build_knn_graph(const Matrix<Scalar>& rows, Index k, const KnnGraphOptions& options) {
  if (k < 1 || k >= rows.rows()) {
    refuse("k is ", k, "; with ", rows.rows(), " points it must be in [1, ", rows.rows() - 1, "]");
  }
  if (options.candidates < 0) {
    refuse("candidates is ", options.candidates, "; it must be a count, or 0 for all");
  }
  require_room<Scalar>(options.memory_limit, rows.rows(), 2 * k, "k", k);
  const Execution execution(options.threads, Meter(options.progress));
  const Periods periods(options.periods, rows.cols());
  SortedPoints sorted = periods.any()
                            ? SortedPoints(periods.wrapped(rows), options.threads, periods)
                            : SortedPoints(rows, options.threads);
  const NeighborTable table = connected_neighbors(sorted, k, options, execution.part(0.05, 0.65));
  Buffer<double> radii(rows.rows());
  for (Index u = 0; u < radii.size(); ++u) {
    radii[u] = sorted.distance(u, table(u, k - 1));
  }

  auto edges = neighbor_edges<Scalar>(radii, options.weights, execution.part(0.65, 1),
                                      [&](Index u, const auto& visit) {
                                        for (const Node v : row_of(table, u)) {
                                          visit(v, sorted.distance(u, v));
                                        }
                                      });
  GraphStorage<Scalar> graph{.ordering = std::move(sorted.ordering),
                             .outgoing = std::move(edges),
                             .radii = std::move(radii),
                             .embedding = periods.any()
                                              ? Embedding::on_torus()
                                              : embedding_of(sorted, rows.cols(), options)};
  finish_under_rules(graph, options,
                     [&](Index u, Index v, double) { return sorted.distance(u, v); });
  execution.meter.finish();
  return Graph<Scalar>(std::move(graph));
}

}  // namespace eikonal::detail
