#pragma once

#include <eikonal/graph/detail/building/memory_limit.hpp>
#include <eikonal/graph/detail/surface/repeated_points.hpp>
#include <eikonal/graph/detail/surface/tangent_planes.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/spatial/detail/nearest_neighbors.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace eikonal {

/// Options of `surface_graph`.
struct SurfaceGraphOptions {
  /// n × 3, of any length and either sign. By default, and for a row of zeros, they are estimated.
  Matrix<double> normals{};
  /// How many of a point's nearest are considered. More straighten the paths, and cost time.
  Index neighbors = 48;
  EdgeFilter filter{};
  EdgeLength length{};
  /// In bytes. A graph whose edges might take more is refused. Building it takes a few times more.
  std::uint64_t memory_limit = detail::default_memory_limit;
  /// 0 for all. The result does not depend on it.
  int threads = 0;
};

/// The graph for geodesic distances on a surface that is known only by points, such as a scan.
///
/// `points` is n × 3, or n × 2 for a flat one. Each point is joined to those of its nearest that
/// lie near both tangent planes, so that no edge cuts through a fold, and lengths follow the
/// curvature. O(n log n). Throws `InvalidArgument` for points or normals that are not finite or
/// have the wrong shape, and for a graph over the memory limit.
template <RealMatrix Points>
Graph<typename Points::Scalar> surface_graph(const Points& points,
                                             const SurfaceGraphOptions& options = {}) {
  using detail::Buffer;
  using Scalar = typename Points::Scalar;
  const Index count = points.rows();
  detail::SortedPoints sorted(detail::points_in_space("points", points), options.threads);
  if (options.normals.size() > 0 &&
      (options.normals.rows() != count || options.normals.cols() != 3 ||
       !std::all_of(options.normals.data(), options.normals.data() + (3 * count),
                    [](double x) { return std::isfinite(x); }))) {
    detail::refuse("normals is ", options.normals.rows(), " x ", options.normals.cols(),
                   "; it must be ", count, " x 3, and finite");
  }
  detail::require_positive("neighbors", static_cast<double>(options.neighbors));
  detail::require_room<Scalar>(options.memory_limit, count, 2 * std::min(options.neighbors, count),
                               "neighbors", options.neighbors);
  const detail::DistinctPoints distinct(sorted.rows);
  const Matrix<double>& rows = distinct.rows;
  const auto table = detail::nearest_neighbors(rows, std::min(options.neighbors, rows.rows() - 1),
                                               options.threads);

  Buffer<detail::TangentPlane<double>> planes(rows.rows());
  detail::parallel_for(rows.rows(), 512, options.threads, [&](detail::Range range) {
    for (Index u = range.begin; u < range.end; ++u) {
      planes[u] = detail::fit_tangent_plane(rows, table, u);
      if (options.normals.size() > 0) {
        planes[u].prefer(options.normals, sorted.ordering.caller_index(distinct.firsts[u]));
      }
    }
  });

  return detail::graph_with_repeats<Scalar>(
      std::move(sorted), distinct, options, [&](Index u, Buffer<detail::Arc>& arcs) {
        for (Index rank = 0; const detail::Node v : detail::row_of(table, u)) {
          // The nearest few always stay: they carry the front over sharp edges.
          const double length =
              detail::surface_length(detail::offset(rows, u, v), planes[u], planes[v], rank++ < 5);
          arcs.push_back({v, 1 / length});
        }
      });
}

}  // namespace eikonal
