#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/graph/detail/embedding.hpp>
#include <eikonal/graph/detail/mesh/face_medium.hpp>
#include <eikonal/graph/detail/mesh/mesh_front.hpp>
#include <eikonal/graph/detail/mesh/mesh_spot.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>

namespace eikonal::detail {

/// A mesh, and how the caller's vertices and positions map to it.
struct PlacedMesh {
  Mesh mesh;
  /// For each of the caller's vertices.
  Buffer<Node> vertex_of;
  /// For each of the mesh's, the caller's number for its first copy.
  Buffer<Node> first_copy;
  Placement placement;
  SpotFinder finder{mesh};

  /// The nearest point of the mesh. Refuses a position that is not meant to be on it.
  [[nodiscard]] MeshSpot locate(const Position& position, const std::string& name) const {
    const Vector3 place = placement.place(position, name);
    const MeshSpot spot = finder.nearest(mesh, place);
    if (spot.index < 0) {
      refuse(name, " cannot lie on the mesh, whose faces are all points");
    }
    // The faces may stand for a curved surface, and the position may have few digits.
    double longest = 0;
    for_each_side_around(mesh, spot, [&](Node side) {
      longest = std::max(longest, mesh.distance(mesh.ends(side)[0], mesh.ends(side)[1]));
    });
    const double allowed = std::clamp(longest / 2, mesh.extent() / 100, mesh.extent() / 10);
    if (const double gap = (spot.place - place).norm(); gap > allowed) {
      refuse(name, " lies ", rounded(gap * placement.unit), " from the mesh; it must be within ",
             rounded(allowed * placement.unit), " of its surface");
    }
    return spot;
  }
};

/// The groups of `repeats` are the vertices of the mesh.
inline PlacedMesh placed_mesh(Mesh mesh, const SortedPoints& sorted, const Repeats& repeats,
                              Index axes) {
  Buffer<Node> vertex_of(repeats.group.size());
  for (Index i = 0; i < vertex_of.size(); ++i) {
    vertex_of[i] = repeats.group[sorted.ordering.node(i)];
  }
  Buffer<Node> first_copy;
  for (const Node u : repeats.firsts) {
    first_copy.push_back(static_cast<Node>(sorted.ordering.caller_index(u)));
  }
  const Vector3 origin(sorted.origin[0], sorted.origin[1], sorted.origin[2]);
  return {
      std::move(mesh), std::move(vertex_of), std::move(first_copy), {origin, sorted.unit, axes}};
}

/// A checked problem on a mesh. Values count from the least source, in units of P and of length.
class MeshProblem {
 public:
  MeshProblem(const PlacedMesh& placed, const Problem<double>& problem,
              std::string_view list = "point_sources")
      : medium_(placed.mesh, potential_by_vertex(placed, problem)),
        unit_(medium_.unit() * placed.placement.unit) {
    const auto add = [&](const MeshSpot& spot, double value) {
      sources_.push_back({spot, {value, static_cast<Node>(sources_.size())}});
      base_ = std::min(base_, value);
    };
    for (const Index node : problem.boundary) {
      add(spot_at_vertex(placed.mesh, placed.vertex_of[node]), problem.initial[node]);
    }
    for (Index k = 0; const PointSource& source : problem.point_sources) {
      const std::string name = concat(list, "[", k++, "]");
      require_finite_value(source, name);
      const MeshSpot spot = placed.locate(source.position, name);
      if (std::isinf(medium_.at(spot))) {
        refuse(name, " is inside an obstacle: a corner of its face has potential inf");
      }
      add(spot, source.value);
    }
    base_ = sources_.empty() ? 0 : base_;
    for (MeshSource& source : sources_) {
      source.arrival.value = inner(source.arrival.value);
    }
  }

  [[nodiscard]] const FaceMedium& medium() const { return medium_; }
  /// Those of `boundary`, and then the `point_sources`.
  [[nodiscard]] const Buffer<MeshSource>& sources() const { return sources_; }

  /// From the caller's values, and back.
  [[nodiscard]] double inner(double value) const { return (value - base_) / unit_; }
  [[nodiscard]] double outer(double value) const { return base_ + (value * unit_); }

 private:
  /// Of the copies of a vertex the costliest counts, so that nothing slips through a seam. A node
  /// of Γ is no obstacle to its own front, as at first order: it takes the P of its neighbors.
  static Buffer<double> potential_by_vertex(const PlacedMesh& placed,
                                            const Problem<double>& problem) {
    Buffer<double> potential(placed.mesh.vertices(), 0);
    for (Index i = 0; const Node v : placed.vertex_of) {
      potential[v] = std::max(potential[v], problem.potential[i++]);
    }
    Buffer<std::pair<Node, double>> opened;
    for (const Index node : problem.boundary) {
      if (const Node v = placed.vertex_of[node]; std::isinf(potential[v])) {
        double least = infinity<double>;
        placed.mesh.for_each_edge(v, [&](Node, Node u) { least = std::min(least, potential[u]); });
        opened.push_back({v, least});
      }
    }
    for (const auto& [v, value] : opened) {
      potential[v] = value;
    }
    return potential;
  }

  FaceMedium medium_;
  double unit_;
  double base_ = infinity<double>;
  Buffer<MeshSource> sources_;
};

}  // namespace eikonal::detail
