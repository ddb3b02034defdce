#pragma once

#include <eikonal/mesh/detail/mesh.hpp>
#include <eikonal/spatial/detail/box_tree.hpp>

#include <cstdint>

namespace eikonal::detail {

/// A point of a mesh.
struct MeshSpot {
  enum class Kind : std::uint8_t { vertex, edge, face };

  Kind kind = Kind::vertex;
  /// The vertex, or a side: at the edge, or of the face.
  Node index = -1;
  Vector3 place{};
};

inline MeshSpot spot_at_vertex(const Mesh& mesh, Node v) {
  return {MeshSpot::Kind::vertex, v, mesh.point(v)};
}

/// Calls `visit(side)` for the sides that a spot sees across the faces that it lies in.
template <class Visitor>
void for_each_side_around(const Mesh& mesh, const MeshSpot& spot, const Visitor& visit) {
  if (spot.kind == MeshSpot::Kind::vertex) {
    for (const Node side : mesh.opposite(spot.index)) {
      visit(side);
    }
    return;
  }
  const auto visit_flanks = [&](Node side) {
    for (const Node flank : Mesh::flanks(side)) {
      visit(flank);
    }
  };
  if (spot.kind == MeshSpot::Kind::edge) {
    mesh.for_each_twin(spot.index, visit_flanks);
  } else {
    visit(spot.index);
    visit_flanks(spot.index);
  }
}

/// The spot of a triangle that is nearest to a point. One that is at a corner or on a side, but for
/// rounding, is put there.
inline MeshSpot nearest_in_triangle(const Mesh& mesh, Node triangle, const Vector3& point) {
  const auto [a, b, c] = mesh.corners(3 * triangle);
  const Vector3 normal =
      unit_or_zero(cross(mesh.point(b) - mesh.point(a), mesh.point(c) - mesh.point(a)));
  const Vector3 flat = point - ((point - mesh.point(a)).dot(normal) * normal);
  bool is_inside = true;
  MeshSpot nearest;
  double least = infinity<double>;
  for (Node side = 3 * triangle; side < 3 * (triangle + 1); ++side) {
    const auto [from, to] = mesh.ends(side);
    if (from == to) {
      continue;
    }
    // The middle side runs against the order of the corners.
    const double turn =
        cross(mesh.point(to) - mesh.point(from), flat - mesh.point(from)).dot(normal);
    is_inside = is_inside && (side % 3 == 1 ? turn < 0 : turn > 0);
    const Vector3 foot = nearest_on_segment(mesh.point(from), mesh.point(to), flat);
    if (const double gap = (foot - flat).norm(); gap < least) {
      least = gap;
      nearest = {MeshSpot::Kind::edge, side, foot};
    }
  }
  if (is_inside && least > negligible) {
    return {MeshSpot::Kind::face, 3 * triangle, flat};
  }
  for (const Node v : mesh.ends(nearest.index)) {
    if ((mesh.point(v) - nearest.place).norm() <= 4 * negligible) {
      return spot_at_vertex(mesh, v);
    }
  }
  return nearest;
}

/// Finds the spot of a mesh that is nearest to a point, in about log n steps.
class SpotFinder {
 public:
  SpotFinder() = default;

  explicit SpotFinder(const Mesh& mesh)
      : tree_(mesh.facets().size(), [&](Index t, Bounds& box) {
          for (const Node v : mesh.facets()[t].corners) {
            box.include(mesh.point(v));
          }
        }) {}

  /// Its index is −1 if the mesh has no edge.
  [[nodiscard]] MeshSpot nearest(const Mesh& mesh, const Vector3& point) const {
    MeshSpot best;
    double least = infinity<double>;
    const auto is_close = [&](const Bounds& box) { return box.squared_distance(point) <= least; };
    tree_.search(point, is_close, [&](Index t) {
      const MeshSpot spot = nearest_in_triangle(mesh, static_cast<Node>(t), point);
      // A wire may lie along a side. The side is then preferred, since it leads to the faces.
      const double handicap = mesh.is_wire(static_cast<Node>(3 * t)) ? 4 * negligible : 0;
      if (const double gap = (spot.place - point).norm() + handicap; gap * gap < least) {
        least = gap * gap;
        best = spot;
      }
    });
    return best;
  }

 private:
  BoxTree tree_;
};

}  // namespace eikonal::detail
