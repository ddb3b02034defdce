#pragma once

#include <eikonal/graph/detail/mesh/mended_mesh.hpp>
#include <eikonal/graph/detail/mesh/mesh_solver.hpp>
#include <eikonal/graph/detail/surface/repeated_points.hpp>
#include <eikonal/graph/detail/surface/unfolding.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <cmath>
#include <memory>
#include <utility>

namespace eikonal::detail {

template <Real Scalar>
Graph<Scalar> build_mesh_graph(const Matrix<Scalar>& vertices, const Faces& faces,
                               const MeshGraphOptions& options) {
  using Storage = GraphStorage<Scalar>;
  SortedPoints sorted(points_in_space("vertices", vertices), options.threads);
  validate(faces, vertices.rows());
  require_node_count("faces", faces.size());
  require_positive("angle", options.angle);
  if (options.weld && (!std::isfinite(*options.weld) || *options.weld < 0)) {
    refuse("weld is ", *options.weld, "; it must be a finite distance of at least 0");
  }
  Repeats repeats(sorted.rows);
  const auto placed = std::make_shared<const PlacedMesh>(
      placed_mesh(mended_mesh(sorted, repeats, faces, options.weld, options.threads), sorted,
                  repeats, vertices.cols()));

  const auto add_edges = [placed, repeats = std::move(repeats), options](Storage& graph) {
    const Unfolding<> unfolding(placed->mesh, options.angle);
    join_with_repeats(graph, repeats, placed->placement.unit, options, options.threads,
                      [&](Node v, Buffer<Arc>& arcs) {
                        unfolding.find_lines(spot_at_vertex(placed->mesh, v), arcs);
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
  graph.embedding = {placed->placement, std::make_shared<MeshSolver<>>(placed, options.angle)};
  return Graph(std::move(graph), add_edges);
}

}  // namespace eikonal::detail
