#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/mesh/detail/mesh.hpp>
#include <eikonal/mesh/detail/mesh_spot.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace eikonal::detail {

/// P on a mesh: linear across each triangle, and in units of its largest finite value. So an
/// obstacle closes the triangles around it.
class FaceMedium {
 public:
  /// `potential` is by vertex.
  FaceMedium(const Mesh& mesh, Buffer<double> potential)
      : mesh_(mesh), potential_(std::move(potential)) {
    double least = infinity<double>;
    double largest = 0;
    for (Node v = 0; v < mesh.vertices(); ++v) {
      if (is_obstacle(v)) {
        has_obstacles_ = true;
      } else if (!mesh.opposite(v).empty()) {
        least = std::min(least, potential_[v]);
        largest = std::max(largest, potential_[v]);
      }
    }
    is_uniform_ = least >= largest && largest > 0;
    unit_ = largest > 0 ? largest : 1;
    for (double& each : potential_) {
      each /= unit_;
    }
  }

  /// The same positive and finite P everywhere, in O(1).
  FaceMedium(const Mesh& mesh, double potential)
      : mesh_(mesh), potential_(1, 1), stride_(0), unit_(potential) {}

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] double unit() const { return unit_; }
  /// Whether P is 1 wherever there is no obstacle.
  [[nodiscard]] bool is_uniform() const { return is_uniform_; }
  [[nodiscard]] double at(Node v) const { return potential_[v * stride_]; }
  [[nodiscard]] bool is_obstacle(Node v) const { return std::isinf(at(v)); }

  /// Whether the side's triangle can be crossed.
  [[nodiscard]] bool is_open(Node side) const {
    const auto [a, b, c] = mesh_.corners(side);
    return a != b && !(has_obstacles_ && (is_obstacle(a) || is_obstacle(b) || is_obstacle(c)));
  }

  /// Whether a path may run along the side. A diagonal that triangulation added must not open a
  /// path through the caller's obstacle.
  [[nodiscard]] bool is_passable(Node side) const {
    const auto [a, b] = mesh_.ends(side);
    return !has_obstacles_ ||
           (!is_obstacle(a) && !is_obstacle(b) &&
            (!mesh_.is_diagonal(side) || is_open(side) || is_open(mesh_.twin(side))));
  }

  /// +∞ in an obstacle.
  [[nodiscard]] double at(const MeshSpot& spot) const {
    if (spot.kind == MeshSpot::Kind::vertex) {
      return at(spot.index);
    }
    const bool is_in_face = spot.kind == MeshSpot::Kind::face;
    if (!(is_in_face ? is_open(spot.index) : is_passable(spot.index))) {
      return infinity<double>;
    }
    const double first = at(mesh_.ends(spot.index)[0]);
    const double second = at(mesh_.ends(spot.index)[1]);
    const Layout layout = mesh_.layout(spot.index);
    const Vector2 place = layout.place(spot.place);
    const auto on_side = [&](double x) { return first + ((second - first) * x / layout.length); };
    double value = on_side(place[0]);
    if (is_in_face) {
      const Vector2 apex = layout.place(mesh_.point(mesh_.apex(spot.index)));
      value += (at(mesh_.apex(spot.index)) - on_side(apex[0])) * place[1] / apex[1];
    }
    return std::clamp(value, 0.0, 1.0);
  }

  /// The cost of the straight line between two spots of one triangle.
  [[nodiscard]] double cost(const MeshSpot& from, const MeshSpot& to) const {
    return (to.place - from.place).norm() * (at(from) + at(to)) / 2;
  }

  /// Calls `visit(v)` for the vertices that a spot reaches in a straight line within its faces,
  /// for some more than once.
  template <class Visitor>
  void for_each_vertex_around(const MeshSpot& spot, const Visitor& visit) const {
    if (spot.kind == MeshSpot::Kind::vertex) {
      mesh_.for_each_edge(spot.index, [&](Node side, Node end) {
        if (is_passable(side)) {
          visit(end);
        }
      });
      return;
    }
    visit(mesh_.ends(spot.index)[0]);
    visit(mesh_.ends(spot.index)[1]);
    for_each_side_around(mesh_, spot, [&](Node side) {
      if (is_open(side)) {
        visit(mesh_.ends(side)[0]);
        visit(mesh_.ends(side)[1]);
      }
    });
  }

  /// Whether an open face or an edge holds both a spot and a `goal` that is at no vertex.
  [[nodiscard]] bool sees(const MeshSpot& spot, const MeshSpot& goal) const {
    if (goal.kind == MeshSpot::Kind::vertex) {
      return false;
    }
    bool is_seen = false;
    if (goal.kind == MeshSpot::Kind::edge) {
      const auto ends = mesh_.ends(goal.index);
      is_seen = spot.kind == MeshSpot::Kind::vertex
                    ? ends[0] == spot.index || ends[1] == spot.index
                    : spot.kind == MeshSpot::Kind::edge && mesh_.ends(spot.index) == ends;
    }
    for_each_side_around(mesh_, goal, [&](Node own) {
      for_each_side_around(mesh_, spot, [&](Node side) {
        is_seen = is_seen || (side / 3 == own / 3 && is_open(side));
      });
    });
    return is_seen;
  }

 private:
  const Mesh& mesh_;
  Buffer<double> potential_;
  Index stride_ = 1;
  double unit_ = 1;
  bool is_uniform_ = true;
  bool has_obstacles_ = false;
};

}  // namespace eikonal::detail
