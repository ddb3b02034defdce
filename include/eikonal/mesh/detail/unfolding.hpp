#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/mesh/detail/mesh.hpp>
#include <eikonal/mesh/detail/mesh_spot.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>

namespace eikonal::detail {

/// A straight line on a mesh, from the spot at hand to a vertex.
struct Line {
  Node to;
  double length;
};

/// Finds straight lines on a mesh, by laying strips of triangles out flat around a spot.
///
/// Each vertex that comes into view splits the wedge of directions that it lies in. A wedge is
/// followed until it is narrow, and what lies further on is reached as well through the vertices
/// that bound it. So a path can leave a vertex in any direction, nearly.
template <class = Deferred>
class Unfolding {
 public:
  Unfolding(const Mesh& mesh, double narrowest)
      : mesh_(mesh),
        angle_(std::min(narrowest, std::numbers::pi)),
        cosine_(std::cos(angle_)),
        detour_(1 + (angle_ * angle_ / 6)) {}

  /// Adds the lines from a spot.
  void find_lines(const MeshSpot& spot, Buffer<Line>& lines) const {
    Buffer<Wedge> wedges;
    for_each_side_around(mesh_, spot, [&](Node side) {
      const auto [a, b] = mesh_.ends(side);
      const double to_a = (mesh_.point(a) - spot.place).norm();
      const double to_b = (mesh_.point(b) - spot.place).norm();
      lines.push_back({a, to_a});
      lines.push_back({b, to_b});
      if (!mesh_.is_wire(side) && angle_ < std::numbers::pi) {
        const Layout layout = mesh_.layout(side);
        Vector2 start = layout.place(spot.place);
        start[1] = std::max(start[1], negligible);  // So that a wedge has an inside.
        const Corner left{a, {-start[0], start[1]}, to_a};
        const Corner right{b, {layout.length - start[0], start[1]}, to_b};
        wedges.push_back({side, left, right, left.place, right.place, 0, layout.length});
        follow(wedges, lines);
      }
    });
  }

 private:
  /// A vertex, as laid out in the plane with the start at the origin.
  struct Corner {
    Node vertex;
    Vector2 place;
    /// The length of the way to it by a line that is kept, and on along sides.
    double way;
  };

  /// The directions between the vertices at `high` and `low`, as they leave through a side.
  struct Wedge {
    Node side;
    Corner left;
    Corner right;
    Vector2 high;
    Vector2 low;
    Index depth;
    /// The length of the longest side that the wedge has crossed.
    double longest;
  };

  void follow(Buffer<Wedge>& wedges, Buffer<Line>& lines) const {
    int forks = 64;  // Bounds the work where many faces share an edge.
    while (!wedges.empty()) {
      const Wedge wedge = wedges.back();
      wedges.pop_back();
      // A shortest line crosses no triangle twice.
      if (wedge.depth >= mesh_.facets().size() || is_finished(wedge)) {
        continue;
      }
      for (Node side = mesh_.twin(wedge.side); side != wedge.side; side = mesh_.twin(side)) {
        if (side != mesh_.twin(wedge.side) && wedge.depth > 0 && --forks < 0) {
          break;
        }
        cross_face(wedge, side, wedges, lines);
      }
    }
  }

  [[nodiscard]] bool is_finished(const Wedge& wedge) const {
    const double high = wedge.high.norm();
    const double low = wedge.low.norm();
    if (wedge.high.dot(wedge.low) < cosine_ * high * low) {
      return false;
    }
    // Short sides leave vertices all along the wedge, at which a path may bend a little.
    constexpr double short_side = 0.4;  // Of the wedge's length.
    if (wedge.longest < short_side * std::max(high, low)) {
      return true;
    }
    const Vector2 middle = (wedge.high * low) + (wedge.low * high);
    const Vector2 side = wedge.right.place - wedge.left.place;
    const Vector2 exit = middle * (cross(wedge.left.place, side) / cross(middle, side));
    const double around =
        std::min(high + (exit - wedge.high).norm(), low + (exit - wedge.low).norm());
    // A wedge that is far narrower than any detour would notice ends even short of its vertices.
    return !(around > detour_ * exit.norm()) ||
           cross(wedge.low, wedge.high) < (detour_ - 1) * high * low;
  }

  void cross_face(const Wedge& wedge, Node side, Buffer<Wedge>& wedges, Buffer<Line>& lines) const {
    const Corner& left = wedge.left;
    const Corner& right = wedge.right;
    const Vector3 base = mesh_.point(right.vertex) - mesh_.point(left.vertex);
    const Vector3 flank = mesh_.point(mesh_.apex(side)) - mesh_.point(left.vertex);
    const Vector2 along = (right.place - left.place) / base.square();
    const Vector2 place = left.place + (base.dot(flank) * along) +
                          (std::max(cross(base, flank).norm(), negligible * base.norm()) *
                           Vector2(-along[1], along[0]));
    const double to_left = flank.norm();
    const double to_right = (flank - base).norm();
    Corner apex{mesh_.apex(side), place, std::min(left.way + to_left, right.way + to_right)};

    const bool below_high = cross(place, wedge.high) > 0;
    const bool above_low = cross(wedge.low, place) > 0;
    if (below_high && above_low) {
      // Slivers bring crowds of vertices into view, of which a few serve for the rest.
      const double length = place.norm();
      if (4 * std::min(to_left, to_right) > angle_ * length || apex.way > detour_ * length) {
        lines.push_back({apex.vertex, length});
        apex.way = length;
      }
    }
    const std::size_t at_left = left.vertex < right.vertex ? 0 : 1;
    if (below_high) {
      wedges.push_back({Mesh::flanks(side)[at_left], left, apex, wedge.high,
                        above_low ? place : wedge.low, wedge.depth + 1,
                        std::max(wedge.longest, to_left)});
    }
    if (above_low) {
      wedges.push_back({Mesh::flanks(side)[1 - at_left], apex, right,
                        below_high ? place : wedge.high, wedge.low, wedge.depth + 1,
                        std::max(wedge.longest, to_right)});
    }
  }

  const Mesh& mesh_;
  double angle_;
  double cosine_;
  /// The factor by which a way may be longer than the line that it stands for.
  double detour_;
};

}  // namespace eikonal::detail
