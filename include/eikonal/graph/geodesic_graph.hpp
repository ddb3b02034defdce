#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/graph/detail/surface/scan.hpp>
#include <eikonal/graph/faces.hpp>
#include <eikonal/graph/knn_graph.hpp>
#include <eikonal/graph/mesh_graph.hpp>
#include <eikonal/graph/surface_graph.hpp>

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
};

/// The right graph for distances among any points, chosen by their local dimension.
///
/// `points` is n × m. A mesh gets `mesh_graph`, and a surface `surface_graph`. The rest join each
/// point to its nearest. Lines of points count as a surface if they are up to about 100 times as
/// far apart as their points. Costs and throws as those builders do.
template <RealMatrix Points>
GeodesicGraph<typename Points::Scalar> geodesic_graph(const Points& points,
                                                      const GeodesicGraphOptions& options = {}) {
  const auto rows = detail::checked_points(points);
  const detail::Meter meter(options.progress);
  if (options.faces.size() > 0) {
    auto graph =
        mesh_graph(rows, options.faces, {.filter = options.filter, .threads = options.threads});
    meter.finish();
    return {std::move(graph), Manifold::mesh, options.filter ? Order::first : Order::high};
  }
  const auto by_nearest = [&](Index usual, const detail::Meter& rest) {
    auto graph = knn_graph(rows, std::min(options.neighbors.value_or(usual), rows.rows() - 1),
                           {.filter = options.filter,
                            .memory_limit = options.memory_limit,
                            .threads = options.threads,
                            .progress = [&](Index done, Index total) { rest.reach(done, total); }});
    meter.finish();
    return graph;
  };
  if (rows.cols() > 3) {
    return {by_nearest(48, meter), Manifold::volume, Order::first};
  }
  const SurfaceGraphOptions surface{.normals = options.normals,
                                    .neighbors = options.neighbors.value_or(48),
                                    .filter = options.filter,
                                    .memory_limit = options.memory_limit,
                                    .threads = options.threads};
  detail::Scan scan(detail::padded_to_space(rows), rows.cols(), surface, meter);
  const bool has_normals = options.normals.size() > 0 && !options.normals.isZero(0);
  if (!has_normals && rows.rows() > 1 && scan.is_curve()) {
    return {by_nearest(24, meter.part(0.48, 1)), Manifold::curve};
  }
  scan.take_as_surface(options.normals);
  const bool is_surface = has_normals || rows.cols() < 3 || scan.keep_if_surface();
  return {std::move(scan).graph(surface), is_surface ? Manifold::surface : Manifold::volume};
}

}  // namespace eikonal
