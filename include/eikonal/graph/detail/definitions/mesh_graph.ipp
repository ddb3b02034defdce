#pragma once

#include <eikonal/graph/detail/building/repeated_points.hpp>
#include <eikonal/mesh/detail/mesh_space.hpp>
#include <eikonal/mesh/detail/repair/mended_mesh.hpp>
#include <eikonal/mesh/detail/unfolding.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <algorithm>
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
  if (options.medium_by_cell && (options.filter || options.length)) {
    refuse(
        "medium_by_cell is set, but a filter or a length rule says nothing of the faces; leave one "
        "out");
  }
  Repeats repeats(sorted.rows);
  Mesh mesh = mended_mesh(sorted, repeats, faces, options.weld, options.threads);
  const auto placed = std::make_shared<const PlacedMesh>(
      PlacedMesh{std::move(mesh), std::move(repeats), sorted.unit, options.medium_by_cell});
  const auto add_edges = [placed, options](Storage& graph) {
    const Unfolding<> unfolding(placed->mesh, options.angle);
    join_with_repeats(graph, placed->copies, placed->unit, options, options.threads,
                      [&](Node v, Buffer<Arc>& arcs) {
                        Buffer<Line> lines;
                        unfolding.find_lines(spot_at_vertex(placed->mesh, v), lines);
                        for (const Line& line : lines) {
                          arcs.push_back({line.to, 1 / line.length});
                        }
                      });
  };
  Storage graph{.ordering = std::move(sorted.ordering)};
  if (options.filter || options.length) {
    // Rules may refer to what the caller keeps only during this call.
    add_edges(graph);
    graph.embedding.refusal =
        "the mesh has a filter or a length rule, which says nothing of its faces; leave faces out, "
        "or give a potential";
    return Graph(std::move(graph));
  }
  graph.embedding = Embedding(
      vertices.rows(), vertices.cols(), sorted.unit, false,
      [&](Index u, Index axis) { return placed->mesh.point(placed->vertex_of(u))[axis]; });
  std::copy_n(sorted.origin.data(), 3, graph.embedding.origin.parts.data());
  graph.embedding.has_path_lengths = true;
  graph.embedding.medium_cells = options.medium_by_cell ? faces.size() : 0;
  graph.embedding.own_space = std::make_shared<MeshSpace<>>(placed, options.angle);
  return Graph(std::move(graph), add_edges);
}

}  // namespace eikonal::detail
