#pragma once

#include <eikonal/mesh/faces.hpp>

#include "cli/outputs/console.hpp"

#include <Eigen/Geometry>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

namespace cli {

/// The surface of a volume mesh: the triangles that only one tetrahedron has, facing outward.
inline ek::Faces outer_faces(const ek::Matrix<double>& points,
                             const ek::Matrix<Index>& tetrahedra) {
  // For each side of each tetrahedron: its sorted corners, and the opposite vertex.
  std::vector<std::pair<std::array<Index, 3>, Index>> sides;
  for (const auto cell : tetrahedra.rowwise()) {
    for (Index k = 0; k < 4; ++k) {
      sides.push_back({{cell[(k + 1) % 4], cell[(k + 2) % 4], cell[(k + 3) % 4]}, cell[k]});
      std::ranges::sort(sides.back().first);
    }
  }
  std::ranges::sort(sides);
  sides.erase(std::unique(sides.begin(), sides.end()), sides.end());  // Cells may repeat.
  ek::Faces faces;
  for (std::size_t k = 0; k < sides.size(); ++k) {
    auto corners = sides[k].first;
    if ((k > 0 && sides[k - 1].first == corners) ||
        (k + 1 < sides.size() && sides[k + 1].first == corners)) {
      continue;
    }
    const auto edge_to = [&](Index vertex) -> Eigen::Vector3d {
      return points.row(vertex) - points.row(corners[0]);
    };
    if (edge_to(corners[1]).cross(edge_to(corners[2])).dot(edge_to(sides[k].second)) > 0) {
      std::swap(corners[1], corners[2]);
    }
    faces.add(corners);
  }
  return faces;
}

}  // namespace cli
