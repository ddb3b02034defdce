#pragma once

#include <eikonal/graph/detail/scan/scan.hpp>

#include <algorithm>
#include <utility>

namespace eikonal::detail {

template <Real Scalar>
GeodesicGraph<Scalar> build_geodesic_graph(const Matrix<Scalar>& rows,
                                           const GeodesicGraphOptions& options) {
  const Meter meter(options.progress);
  if (options.faces.size() > 0) {
    auto graph = build_mesh_graph(rows, options.faces,
                                  {.filter = options.filter, .threads = options.threads});
    meter.finish();
    return {std::move(graph), Manifold::mesh, options.filter ? Order::first : Order::high};
  }
  const auto by_nearest = [&](Index usual, const Meter& rest) {
    auto graph =
        build_knn_graph(rows, std::min(options.neighbors.value_or(usual), rows.rows() - 1),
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
  Scan scan(padded_to_space(rows), rows.cols(), surface, meter);
  const bool has_normals = options.normals.size() > 0 && !options.normals.isZero(0);
  if (!has_normals && rows.rows() > 1 && scan.is_curve()) {
    return {by_nearest(24, meter.part(0.48, 1)), Manifold::curve};
  }
  scan.take_as_surface(options.normals);
  const bool is_surface = has_normals || rows.cols() < 3 || scan.keep_if_surface();
  return {std::move(scan).graph(surface), is_surface ? Manifold::surface : Manifold::volume};
}

}  // namespace eikonal::detail
