#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lazy.hpp>
#include <eikonal/mesh/detail/mesh_front.hpp>
#include <eikonal/mesh/detail/mesh_spot.hpp>
#include <eikonal/mesh/detail/weighted/face_medium.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>
#include <eikonal/spatial/detail/space/placed_problem.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace eikonal::detail {

/// A mesh, and how the nodes of its graph and the caller's lengths map to it.
struct PlacedMesh {
  Mesh mesh;
  /// The groups of nodes that coincide. Each group is one vertex of the mesh.
  Repeats copies;
  double unit;
  bool is_medium_by_cell = false;
  Lazy<SpotFinder> finder{};

  [[nodiscard]] Index nodes() const { return copies.group.size(); }
  [[nodiscard]] Node vertex_of(Index node) const { return copies.group[node]; }
  [[nodiscard]] Node first_copy(Node vertex) const { return copies.firsts[vertex]; }

  /// Its index is −1 if the mesh has no edge.
  [[nodiscard]] MeshSpot nearest(const Vector3& place) const {
    return finder.get([&] { return SpotFinder(mesh); }).nearest(mesh, place);
  }

  /// The nearest spots. Refuses a site that is not meant to be on the mesh, and a source in an
  /// obstacle.
  [[nodiscard]] Buffer<MeshSpot> locate(const Sites& sites, const FaceMedium& medium) const {
    Buffer<MeshSpot> spots;
    for (Index k = 0; k < sites.places.size(); ++k) {
      const MeshSpot spot = nearest(sites.places[k]);
      if (spot.index < 0) {
        refuse(sites.names(k), " cannot lie on the mesh, whose faces are all points");
      }
      double longest = 0;
      for_each_side_around(mesh, spot, [&](Node side) {
        longest = std::max(longest, mesh.distance(mesh.ends(side)[0], mesh.ends(side)[1]));
      });
      require_on_mesh(sites, k,
                      {(spot.place - sites.places[k]).norm(), longest, mesh.extent(), unit});
      if (sites.are_sources && std::isinf(medium.at(spot))) {
        refuse(sites.names(k), " is inside an obstacle: a corner of its face has potential inf");
      }
      spots.push_back(spot);
    }
    return spots;
  }
};

/// Of the copies of a vertex the costliest counts, so that nothing slips through a seam. A node of
/// Γ is no obstacle to its own front, as at first order: it takes the P of its neighbors.
inline FaceMedium medium_of(const PlacedMesh& placed, const PlacedProblem& problem) {
  if (problem.is_constant && std::isnormal(problem.potential(0))) {
    return {placed.mesh, problem.potential(0)};
  }
  Buffer<double> potential(placed.mesh.vertices(), 0);
  for (Index u = 0; u < placed.nodes(); ++u) {
    double& costliest = potential[placed.vertex_of(u)];
    costliest = std::max(costliest, problem.potential(u));
  }
  Buffer<std::pair<Node, double>> opened;
  for (const Node node : problem.boundary) {
    if (const Node v = placed.vertex_of(node); std::isinf(potential[v])) {
      double least = infinity<double>;
      placed.mesh.for_each_edge(v, [&](Node, Node u) { least = std::min(least, potential[u]); });
      opened.push_back({v, least});
    }
  }
  for (const auto& [v, value] : opened) {
    potential[v] = value;
  }
  return {placed.mesh, std::move(potential)};
}

/// A problem on a mesh. Values count from the least source, in units of P and of length.
class MeshProblem {
 public:
  MeshProblem(const PlacedMesh& placed, const PlacedProblem& problem)
      : medium_(medium_of(placed, problem)), unit_(medium_.unit() * placed.unit) {
    if (!problem.values.empty()) {
      base_ = *std::min_element(problem.values.begin(), problem.values.end());
    }
    const auto add = [&](const MeshSpot& spot) {
      const auto source = static_cast<Node>(sources_.size());
      sources_.push_back({spot, {inner(problem.values[source]), source}});
    };
    for (const Node node : problem.boundary) {
      add(spot_at_vertex(placed.mesh, placed.vertex_of(node)));
    }
    for (const MeshSpot& spot : placed.locate(problem.points, medium_)) {
      add(spot);
    }
  }

  [[nodiscard]] const FaceMedium& medium() const { return medium_; }
  [[nodiscard]] const Buffer<MeshSource>& sources() const { return sources_; }

  /// From the caller's values, and back.
  [[nodiscard]] double inner(double value) const { return (value - base_) / unit_; }
  [[nodiscard]] double outer(double value) const { return base_ + (value * unit_); }

  /// The rounding error of a `float`, for values up to this one. Both are inner values.
  [[nodiscard]] double rounding(double value) const {
    return float_rounding * std::max(std::abs(base_), std::abs(outer(value))) / unit_;
  }

 private:
  FaceMedium medium_;
  double unit_;
  double base_ = 0;
  Buffer<MeshSource> sources_;
};

}  // namespace eikonal::detail
