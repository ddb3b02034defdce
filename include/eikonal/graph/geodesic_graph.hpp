#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/graph/knn_graph.hpp>
#include <eikonal/graph/mesh_graph.hpp>
#include <eikonal/graph/surface_graph.hpp>
#include <eikonal/mesh/faces.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>

namespace eikonal {

/// What some points sample.
enum class Manifold : std::uint8_t { curve, surface, volume, mesh };

/// Options of `geodesic_graph`.
struct GeodesicGraphOptions {
  /// With any, the points are the vertices of a mesh.
  Faces faces{};
  /// With these, as in `SurfaceGraphOptions`, the points lie on a surface.
  Matrix<double> normals{};
  /// By default 48, and 24 on a curve.
  std::optional<Index> neighbors{};
  EdgeFilter filter{};
  /// In bytes. A graph whose edges might take more is refused. Building it takes somewhat more.
  std::uint64_t memory_limit = detail::default_memory_limit;
  /// 0 for all. The result does not depend on it.
  int threads = 0;
  /// Told how far the build is, on the calling thread.
  Progress progress{};
};

/// The result of `geodesic_graph`.
template <Real Scalar = double>
struct GeodesicGraph {
  Graph<Scalar> graph;
  /// What the points were taken for. Flat points in two coordinates are a surface.
  Manifold manifold = Manifold::volume;
  /// The highest that `solve_stationary` has on it.
  Order order = Order::high;

  /// On a surface: how many edges the points could not tell from a way over a gap. They are in the
  /// graph, so with many, distances may be too short. Otherwise 0.
  [[nodiscard]] Index doubtful_edges() const { return outline_of(graph).embedding.doubtful_edges; }
};

namespace detail {

template <Real Scalar>
GeodesicGraph<Scalar> build_geodesic_graph(const Matrix<Scalar>& rows,
                                           const GeodesicGraphOptions& options);

}  // namespace detail

/// The right graph for distances among any points, chosen by their local dimension.
///
/// `points` is n × m. A mesh gets `mesh_graph`, and a surface `surface_graph`. The rest join each
/// point to its nearest. Lines of points count as a surface if they are up to about 100 times as
/// far apart as their points. Costs and throws as those builders do.
template <detail::PointSet Points>
GeodesicGraph<detail::ScalarOf<Points>> geodesic_graph(const Points& points,
                                                       const GeodesicGraphOptions& options = {}) {
  return detail::build_geodesic_graph(detail::checked_points(points), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/graph/detail/definitions/geodesic_graph.ipp>
#endif
