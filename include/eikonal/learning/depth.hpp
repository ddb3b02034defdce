#pragma once

#include <eikonal/graph/connectivity.hpp>
#include <eikonal/graph/knn_graph.hpp>
#include <eikonal/nonlocal/distance_table.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <algorithm>

namespace eikonal {

/// Options of `data_depth`.
struct DepthOptions {
  /// From points: the k of the `knn_graph`.
  Index neighbors = 20;
  /// α in P = r^α, where r is the distance to the k-th neighbor. The larger, the more paths keep to
  /// where points are dense.
  double density_exponent = 1;
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
};

/// The result of `data_depth`.
template <Real Scalar = double>
struct Depth {
  /// 1 at the median, falling with the distance from it to 0 at the farthest node. It is 0 at nodes
  /// that the median does not reach.
  Vector<Scalar> values{};
  Index median = 0;  ///< The most central node.
};

/// Ranks nodes from the center outward. The median is the node of the largest component with the
/// least sum of distances to the others.
///
/// Beyond 128 nodes the median is approximate, and costs 160 solves: distances from 128 evenly
/// spaced nodes select 32 candidates, of which the best is taken. Throws `InvalidArgument` for a
/// negative exponent.
/// @usual{graph,options}
template <Real Scalar>
Depth<Scalar> data_depth(const Graph<Scalar>& graph, const DepthOptions& options = {});

namespace detail {

template <Real Scalar>
Depth<Scalar> depth_of_points(const Matrix<Scalar>& points, const DepthOptions& options);

}  // namespace detail

/// Ranks points from the center outward, on their `knn_graph`.
/// @usual{points,options}
template <detail::PointSet Points>
Depth<detail::ScalarOf<Points>> data_depth(const Points& points, const DepthOptions& options = {}) {
  return detail::depth_of_points(detail::checked_points(points), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/learning/detail/definitions/depth.ipp>
#endif
