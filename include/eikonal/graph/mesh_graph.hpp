#pragma once

#include <eikonal/graph/detail/surface/repeated_points.hpp>
#include <eikonal/graph/detail/surface/triangulation.hpp>
#include <eikonal/graph/detail/surface/unfolding.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/graph/faces.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <algorithm>

#include <utility>
#include <vector>

namespace eikonal {

/// Options of `mesh_graph`.
struct MeshGraphOptions {
  /// In radians: the widest gap between the edges at a vertex. The error falls as its square.
  /// At π there are only the sides of the triangles.
  double angle = 0.2;
  EdgeFilter filter{};
  EdgeLength length{};
  /// 0 for all. The result does not depend on it.
  int threads = 0;
};

/// The graph for geodesic distances on a polygon mesh. Its edges are straight lines on the surface
/// that cross several faces, so distances are never too short and do not zigzag.
///
/// `vertices` is n × 3 or n × 2. Vertices at the same position are joined, and one in no face is
/// isolated. Faces may be degenerate, and need not form a manifold. O(n log n). Throws
/// `InvalidArgument` for vertices that are not finite, no faces, or a face with a missing vertex.
template <RealMatrix Points>
Graph<typename Points::Scalar> mesh_graph(const Points& vertices, const Faces& faces,
                                          const MeshGraphOptions& options = {}) {
  detail::SortedPoints sorted(detail::points_in_space("vertices", vertices), options.threads);
  detail::validate(faces, vertices.rows());
  detail::require_node_count("faces", faces.size());
  detail::require_positive("angle", options.angle);
  const detail::DistinctPoints distinct(sorted.rows);

  detail::Buffer<detail::Triangle> triangles;
  for (Index face = 0; face < faces.size(); ++face) {
    std::vector<detail::Node> corners;
    for (const Index vertex : faces[face]) {
      corners.push_back(distinct.group[sorted.ordering.node(vertex)]);
    }
    detail::triangulate(distinct.rows, std::move(corners), triangles);
  }
  // Sorting brings neighbors together in memory, and finds faces that are listed twice.
  for (detail::Triangle& corners : triangles) {
    std::ranges::sort(corners);
  }
  std::ranges::sort(triangles);
  triangles.resize(std::unique(triangles.begin(), triangles.end()) - triangles.begin());

  const detail::Unfolding unfolding(distinct.rows, triangles, options.angle);
  return detail::graph_with_repeats<typename Points::Scalar>(
      std::move(sorted), distinct, options, {},
      [&](detail::Node u, detail::Buffer<detail::Arc>& arcs) { unfolding.find_lines(u, arcs); });
}

}  // namespace eikonal
