#pragma once

#include <eikonal/graph/detail/scan/scan.hpp>

#include <utility>

namespace eikonal::detail {

template <Real Scalar>
Graph<Scalar> build_surface_graph(const Matrix<Scalar>& points,
                                  const SurfaceGraphOptions& options) {
  Scan scan(points_in_space("points", points), points.cols(), options, Meter(options.progress));
  scan.take_as_surface(options.normals);
  return std::move(scan).graph(options);
}

}  // namespace eikonal::detail
