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

/// The kind of set that points lie on, as judged by `geodesic_graph`.
enum class Manifold : std::uint8_t {
  curve,    ///< Points along a line.
  surface,  ///< Points on a sheet, or in the plane.
  volume,   ///< Points that fill space, or have more than three coordinates.
  mesh,     ///< The vertices of the given faces.
};

/// Options of `geodesic_graph`.
struct GeodesicGraphOptions {
  /// If there are any, the points are the vertices of this mesh.
  Faces faces{};
  /// n × 3. If they are given, the points are taken for a surface, as in `surface_graph`.
  Matrix<double> normals{};
  /// How many of a point's nearest are considered: by default 48, and 24 on a curve. Not for
  /// meshes.
  std::optional<Index> neighbors{};
  EdgeFilter filter{};  ///< Drops edges. A mesh with a filter has first order only.
  /// In bytes, 8 GiB by default. A graph of bare points whose edges might take more is refused. It
  /// does not apply to a mesh.
  std::uint64_t memory_limit = detail::default_memory_limit;
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
  /// Told how far the build is, on the calling thread.
  Progress progress{};
};

/// The result of `geodesic_graph`.
template <Real Scalar = double>
struct GeodesicGraph {
  Graph<Scalar> graph;  ///< The domain to pass to the solvers.
  /// What the points were taken for. Flat points in two coordinates are a surface.
  Manifold manifold = Manifold::volume;
  /// The highest order that `solve_stationary` has on this graph.
  Order order = Order::high;

  /// On a surface, the number of edges that may cross a gap, as far as the points tell; otherwise
  /// 0. They are in the graph, so with many of them distances may be too short.
  [[nodiscard]] Index doubtful_edges() const { return outline_of(graph).embedding.doubtful_edges; }
};

namespace detail {

template <Real Scalar>
GeodesicGraph<Scalar> build_geodesic_graph(const Matrix<Scalar>& rows,
                                           const GeodesicGraphOptions& options);

}  // namespace detail

/// Builds a graph for distances among any points, by the method that suits their local dimension.
///
/// A mesh gets `mesh_graph`, and a surface `surface_graph`. On curves and in volumes, each point is
/// joined to its nearest. Lines of points count as a surface if they are up to about 100 times as
/// far apart as their points. Costs and throws as those builders do.
/// @usual{points,options}
template <detail::PointSet Points>
GeodesicGraph<detail::ScalarOf<Points>> geodesic_graph(const Points& points,
                                                       const GeodesicGraphOptions& options = {}) {
  return detail::build_geodesic_graph(detail::checked_points(points), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/graph/detail/definitions/geodesic_graph.ipp>
#endif
