#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <Eigen/Geometry>

#include <algorithm>
#include <array>
#include <vector>

namespace eikonal::detail {

using Triangle = std::array<Node, 3>;

/// Cuts a polygon into triangles by clipping ears, so that they stay inside one that is not convex.
/// Triangles with a repeated corner are kept, as they still have an edge.
template <Real Scalar>
void triangulate(const Matrix<Scalar>& points, std::vector<Node> corners,
                 Buffer<Triangle>& triangles) {
  const auto area = [&](Node a, Node b, Node c) -> Eigen::Vector3<Scalar> {
    return offset(points, a, b).cross(offset(points, a, c));
  };
  const auto ear = [&](std::size_t i) -> Triangle {
    return {corners[i % corners.size()], corners[(i + 1) % corners.size()],
            corners[(i + 2) % corners.size()]};
  };
  Eigen::Vector3<Scalar> normal = Eigen::Vector3<Scalar>::Zero();
  for (std::size_t i = 2; i < corners.size(); ++i) {
    normal += area(corners[0], corners[i - 1], corners[i]);
  }
  const auto is_clear = [&](const Triangle& t) {
    const auto is_inside = [&](Node u) {
      return std::ranges::count(t, u) == 0 && area(t[0], t[1], u).dot(normal) >= 0 &&
             area(t[1], t[2], u).dot(normal) >= 0 && area(t[2], t[0], u).dot(normal) >= 0;
    };
    return area(t[0], t[1], t[2]).dot(normal) > 0 && std::ranges::none_of(corners, is_inside);
  };
  std::size_t start = 0;
  while (corners.size() > 3) {
    // A polygon that is degenerate or crosses itself may have no ear; then any corner goes.
    for (std::size_t tried = 0; tried < corners.size() && !is_clear(ear(start)); ++tried) {
      ++start;
    }
    triangles.push_back(ear(start));
    start = (start + 1) % corners.size();
    corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(start));
  }
  if (!corners.empty()) {
    triangles.push_back(ear(0));
  }
}

}  // namespace eikonal::detail
