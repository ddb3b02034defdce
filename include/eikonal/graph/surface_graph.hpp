#pragma once

#include <eikonal/graph/assembly.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/graph/tangent_planes.hpp>
#include <eikonal/spatial/nearest_neighbors.hpp>
#include <eikonal/spatial/sorted_points.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace eikonal {

/// Options of `surface_graph`.
struct SurfaceOptions {
  /// n × 3, of any length and either sign. By default, and for a row of zeros, they are estimated.
  Matrix<double> normals{};
  /// How many of a point's nearest are considered. More straighten the paths, and cost time.
  Index neighbors = 48;
  EdgeFilter filter{};
  EdgeLength length{};
  /// 0 for all. The result does not depend on it.
  int threads = 0;
};

namespace detail {

/// The length along the surface of a chord, or +∞ if the chord leaves the surface.
///
/// A curve that meets its chord at the angles α and β is longer by (2α² + 2β² + αβ) / 30.
inline double surface_length(const Eigen::Vector3d& chord, const TangentPlane& from,
                             const TangentPlane& to, bool is_needed) {
  constexpr double steepest = 0.342;  // The sine of 20°.
  const double length = chord.norm();
  const double alpha = from.normal.dot(chord) / length;
  const double beta = to.normal.dot(chord) / length * (from.normal.dot(to.normal) < 0 ? 1 : -1);
  if (!is_needed && std::max(std::abs(alpha), std::abs(beta)) >
                        steepest + (2 * std::min(from.roughness, to.roughness) / length)) {
    return infinity<double>;
  }
  return length * (1 + (((2 * alpha * alpha) + (2 * beta * beta) + (alpha * beta)) / 30));
}

}  // namespace detail

/// The graph for geodesic distances on a surface that is known only by points, such as a scan.
///
/// `points` is n × 3, or n × 2 for a flat one. Each point is joined to those of its nearest that
/// lie near both tangent planes, so that no edge cuts through a fold, and lengths follow the
/// curvature. O(n log n). Throws `InvalidArgument` for points or normals that are not finite or
/// have the wrong shape.
template <RealMatrix Points>
Graph<typename Points::Scalar> surface_graph(const Points& points,
                                             const SurfaceOptions& options = {}) {
  using detail::Buffer;
  const Index count = points.rows();
  detail::SortedPoints sorted(detail::points_in_space("points", points), options.threads);
  if (options.normals.size() > 0 && (options.normals.rows() != count ||
                                     options.normals.cols() != 3 || !options.normals.allFinite())) {
    detail::refuse("normals is ", options.normals.rows(), " x ", options.normals.cols(),
                   "; it must be ", count, " x 3, and finite");
  }
  detail::require_positive("neighbors", static_cast<double>(options.neighbors));
  const detail::DistinctPoints distinct(sorted.rows);
  const Matrix<double>& rows = distinct.rows;
  const auto table = detail::nearest_neighbors(rows, std::min(options.neighbors, rows.rows() - 1),
                                               options.threads);

  Buffer<detail::TangentPlane> planes(rows.rows());
  detail::parallel_for(rows.rows(), 512, options.threads, [&](detail::Range range) {
    for (Index u = range.begin; u < range.end; ++u) {
      planes[u] = detail::fit_tangent_plane(rows, table, u);
      const Index row = sorted.ordering.caller_index(distinct.firsts[u]);
      if (options.normals.size() > 0 && !options.normals.row(row).isZero(0)) {
        planes[u].normal = options.normals.row(row).stableNormalized();
      }
    }
  });

  auto edges = detail::edges_with_repeats<typename Points::Scalar>(
      sorted, distinct, options, [&](Index u, Buffer<detail::Arc>& arcs) {
        for (Index rank = 0; const detail::Node v : table.row(u)) {
          // The nearest few always stay: they carry the front over sharp edges.
          const double length = detail::surface_length(
              rows.row(v).head<3>() - rows.row(u).head<3>(), planes[u], planes[v], rank++ < 5);
          arcs.push_back({v, 1 / length});
        }
      });
  return detail::geodesic_graph(std::move(sorted.ordering), std::move(edges), options);
}

}  // namespace eikonal
