#pragma once

#include <eikonal/graph/detail/mesh/mended_mesh.hpp>
#include <eikonal/graph/detail/mesh/mesh_solver.hpp>
#include <eikonal/graph/detail/surface/repeated_points.hpp>
#include <eikonal/graph/detail/surface/unfolding.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/graph/faces.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <cmath>
#include <memory>
#include <optional>
#include <utility>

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
  /// Vertices this close to one another are one, and one this close to a side of a face is on it.
  /// By default only gaps that rounding explains are closed: on rims, up to 3·10⁻⁶ of the mesh's
  /// extent or four steps of `float`, and never up to the size of the faces beside them.
  std::optional<double> weld{};
};

/// The graph for geodesic distances on a polygon mesh.
///
/// `Order::high` works on the faces: it is exact for a constant P. For first order, the edges are
/// straight lines on the surface that cross several faces, so distances are never too short and do
/// not zigzag. Unless there are rules, the edges are found when a call first needs them.
///
/// `vertices` is n × 3 or n × 2. A vertex in no face is isolated. Faces may be degenerate, and need
/// not share vertices nor form a manifold. O(n log n). Throws `InvalidArgument` for vertices that
/// are not finite, no faces, or a face with a missing vertex.
template <RealMatrix Points>
Graph<typename Points::Scalar> mesh_graph(const Points& vertices, const Faces& faces,
                                          const MeshGraphOptions& options = {}) {
  using Storage = detail::GraphStorage<typename Points::Scalar>;
  detail::SortedPoints sorted(detail::points_in_space("vertices", vertices), options.threads);
  detail::validate(faces, vertices.rows());
  detail::require_node_count("faces", faces.size());
  detail::require_positive("angle", options.angle);
  if (options.weld && (!std::isfinite(*options.weld) || *options.weld < 0)) {
    detail::refuse("weld is ", *options.weld, "; it must be a finite distance of at least 0");
  }
  detail::Repeats repeats(sorted.rows);
  const auto placed = std::make_shared<const detail::PlacedMesh>(detail::placed_mesh(
      detail::mended_mesh(sorted, repeats, faces, options.weld, options.threads), sorted, repeats,
      vertices.cols()));

  const auto add_edges = [placed, repeats = std::move(repeats), options](Storage& graph) {
    const detail::Unfolding<> unfolding(placed->mesh, options.angle);
    detail::join_with_repeats(graph, repeats, placed->placement.unit, options, options.threads,
                              [&](detail::Node v, detail::Buffer<detail::Arc>& arcs) {
                                unfolding.find_lines(detail::spot_at_vertex(placed->mesh, v), arcs);
                              });
  };
  Storage graph{.ordering = std::move(sorted.ordering)};
  if (options.filter || options.length) {
    // Rules may refer to what the caller keeps only during this call.
    add_edges(graph);
    graph.embedding.lack =
        "the mesh has a filter or a length rule, which says nothing of its faces; leave faces out, "
        "or give a potential";
    return Graph(std::move(graph));
  }
  graph.embedding = {placed->placement,
                     std::make_shared<detail::MeshSolver<>>(placed, options.angle)};
  return Graph(std::move(graph), add_edges);
}

}  // namespace eikonal
