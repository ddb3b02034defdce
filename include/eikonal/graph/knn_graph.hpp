#pragma once

#include <eikonal/core/observer.hpp>
#include <eikonal/graph/detail/building/memory_limit.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/graph/knn_weights.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace eikonal {

/// Options of `knn_graph`.
struct KnnGraphOptions {
  KnnWeights weights = KnnWeights::inverse_length;  ///< How distances become weights.
  EdgeFilter filter{};                              ///< Drops edges, such as those across a wall.
  EdgeLength length{};                              ///< Changes the edges' lengths.
  /// The bytes that the edges may take, or the graph is refused. Building takes somewhat more.
  std::uint64_t memory_limit = detail::default_memory_limit;
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
  /// If not 0: in many dimensions, each point is compared only with about this many likely others.
  /// The cost is then nearly linear in n, and some neighbors are not the very nearest.
  Index candidates = 0;
  /// Told how far the build is, on the calling thread.
  Progress progress{};
  /// For a flat torus: one period an axis, and 0 for an axis that has none. Points are wrapped into
  /// one period, and two are as far apart as their nearest images. Such a graph has first order
  /// only.
  std::vector<double> periods{};
};

namespace detail {

template <Real Scalar>
Graph<Scalar> build_knn_graph(const Matrix<Scalar>& rows, Index k, const KnnGraphOptions& options);

}  // namespace detail

/// The graph that joins each point to its k nearest, in both directions. By default it is exact.
///
/// Up to about 10 dimensions it costs O(n k log n); beyond, O(n² m) in matrix products. Throws
/// `InvalidArgument` for points that are not finite, a k out of range, or a graph over the memory
/// limit.
///
/// `evolve` takes its step from the closest pair, which can mean thousands of steps. Use backward
/// Euler with a `time_step`, or `epsilon_graph`.
/// @usual{points}
/// @param k The number of neighbors, from 1 to n − 1.
/// @usual{options}
template <detail::PointSet Points>
Graph<detail::ScalarOf<Points>> knn_graph(const Points& points, Index k,
                                          const KnnGraphOptions& options = {}) {
  return detail::build_knn_graph(detail::checked_points(points), k, options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/graph/detail/definitions/knn_graph.ipp>
#endif
