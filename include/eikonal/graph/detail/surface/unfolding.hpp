#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/graph/detail/building/assembly.hpp>
#include <eikonal/graph/detail/surface/triangulation.hpp>

#include <Eigen/Geometry>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace eikonal::detail {

/// Finds straight lines on a triangle mesh, by laying strips of triangles out flat around a vertex.
///
/// Each vertex that comes into view splits the wedge of directions that it lies in. A wedge is
/// followed until it is narrow, so a path can leave a vertex in any direction, nearly.
template <Real Scalar>
class Unfolding {
 public:
  Unfolding(const Matrix<Scalar>& points, const Buffer<Triangle>& triangles, double narrowest)
      : points_(points),
        triangles_(triangles),
        cosine_(std::cos(std::min(narrowest, std::numbers::pi))),
        around_(group_by_row(points.rows(), [&](const auto& add) {
          for (Index t = 0; t < triangles.size(); ++t) {
            std::ranges::for_each(triangles[t], [&](Node u) { add(u, t); });
          }
        })) {}

  /// Adds the lines from vertex u, with weight 1 / length.
  void find_lines(Node u, Buffer<Arc>& arcs) const {
    for (const Node t : around_[u]) {
      Triangle corners = triangles_[t];
      std::rotate(corners.begin(), std::find(corners.begin(), corners.end(), u), corners.end());
      const Node a = corners[1];
      const Node b = corners[2];
      arcs.push_back({a, 1 / distance(u, a)});
      arcs.push_back({b, 1 / distance(u, b)});
      if (a != u && b != u && a != b) {
        const Corner right{a, {distance(u, a), 0}};
        const Corner left = unfold({u, {0, 0}}, right, b);
        int budget = 256;  // Bounds the work on slivers, and where many faces share an edge.
        follow(t, left, right, left.place, right.place, budget, arcs);
      }
    }
  }

 private:
  using Place = Eigen::Vector2<Scalar>;

  /// A vertex, as laid out in the plane with the start at the origin.
  struct Corner {
    Node vertex;
    Place place;
  };

  static double cross(const Place& a, const Place& b) { return (a.x() * b.y()) - (a.y() * b.x()); }

  [[nodiscard]] double distance(Node u, Node v) const { return offset(points_, u, v).norm(); }

  /// Lays `apex` out to the left of the edge from `first` to `second`.
  [[nodiscard]] Corner unfold(const Corner& first, const Corner& second, Node apex) const {
    const Eigen::Vector3<Scalar> base = offset(points_, first.vertex, second.vertex);
    const Eigen::Vector3<Scalar> side = offset(points_, first.vertex, apex);
    const Place along = (second.place - first.place) / base.squaredNorm();
    return {apex, first.place + (base.dot(side) * along) +
                      (base.cross(side).norm() * Place(-along.y(), along.x()))};
  }

  /// Looks from triangle `from` through its edge, between the directions `high` and `low`.
  void follow(Node from, const Corner& left, const Corner& right, const Place& high,
              const Place& low, int& budget, Buffer<Arc>& arcs) const {
    if (high.dot(low) >= cosine_ * high.norm() * low.norm()) {
      return;
    }
    const bool left_is_quicker = around_[left.vertex].size() < around_[right.vertex].size();
    for (const Node t : around_[left_is_quicker ? left.vertex : right.vertex]) {
      const Triangle& corners = triangles_[t];
      if (t == from || std::ranges::count(corners, left.vertex) != 1 ||
          std::ranges::count(corners, right.vertex) != 1 || --budget < 0) {
        continue;
      }
      const Corner apex =
          unfold(left, right, corners[0] ^ corners[1] ^ corners[2] ^ left.vertex ^ right.vertex);
      const bool below_high = cross(apex.place, high) > 0;
      const bool above_low = cross(low, apex.place) > 0;
      if (below_high && above_low) {
        arcs.push_back({apex.vertex, 1 / apex.place.norm()});
      }
      if (below_high) {
        follow(t, left, apex, high, above_low ? apex.place : low, budget, arcs);
      }
      if (above_low) {
        follow(t, apex, right, below_high ? apex.place : high, low, budget, arcs);
      }
    }
  }

  const Matrix<Scalar>& points_;
  const Buffer<Triangle>& triangles_;
  double cosine_;
  Lists around_;
};

}  // namespace eikonal::detail
