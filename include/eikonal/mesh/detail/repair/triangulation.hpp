#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/spatial/detail/box_tree.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <algorithm>
#include <array>

namespace eikonal::detail {

using Triangle = std::array<Node, 3>;

/// Cuts polygons into triangles by clipping ears, so that they stay inside one that is not convex.
///
/// A corner is looked at again only when its neighbor goes, and only corners that point inward can
/// lie in an ear. Those are in a tree, so that n corners take about n log n steps.
class EarClipping {
 public:
  explicit EarClipping(const Buffer<Vector3>& points) : points_(points) {}

  /// Calls `add(triangle)`. A polygon of two corners gives a triangle with a repeated one.
  template <class Add>
  void triangulate(const Buffer<Node>& polygon, const Add& add) {
    link(polygon);
    Index left = corners_.size();
    if (left < 2) {
      return;
    }
    if (left > 3) {
      find_dents();
    }
    Node last = 1;
    for (Index turn = 0; left > 3; ++turn) {
      // A polygon that is degenerate or crosses itself may have no ear; then any corner goes.
      const bool is_stuck = turn >= waiting_.size();
      turn = std::min(turn, waiting_.size() - 1);
      const Node tip = is_stuck ? last : waiting_[turn];
      if (is_stuck || (corners_[tip].turn == turn && is_ear(tip))) {
        // A lobe that hangs on one vertex ends as a spike, whose foot would pass for an ear.
        for (Node next = tip; left > 3 && (next == tip || is_spike(next)); --left) {
          add(ear(next));
          last = clip(next);
          next = is_spike(last) ? last : corners_[last].before;
        }
      }
    }
    add(ear(last));
  }

 private:
  struct Corner {
    Node vertex;
    Node before;
    Node after;
    /// Its last place in `waiting_`, or −1 once it is clipped.
    Index turn;
  };

  void link(const Buffer<Node>& polygon) {
    corners_.clear();
    for (Index i = 0; i < polygon.size(); ++i) {
      if (polygon[i] != polygon[(i + 1) % polygon.size()]) {
        const auto place = static_cast<Node>(corners_.size());
        corners_.push_back({polygon[i], place - 1, place + 1, 0});
      }
    }
    if (!corners_.empty()) {
      corners_[0].before = static_cast<Node>(corners_.size() - 1);
      corners_[corners_.size() - 1].after = 0;
    }
  }

  [[nodiscard]] const Vector3& point(Index corner) const {
    return points_[corners_[corner].vertex];
  }

  [[nodiscard]] Triangle ear(Node tip) const {
    const Corner& corner = corners_[tip];
    return {corners_[corner.before].vertex, corner.vertex, corners_[corner.after].vertex};
  }

  [[nodiscard]] bool is_spike(Node tip) const {
    const auto [a, b, c] = ear(tip);
    return a == b || b == c || a == c;
  }

  [[nodiscard]] bool is_convex(Node tip) const {
    const Vector3& before = point(corners_[tip].before);
    return cross(point(tip) - before, point(corners_[tip].after) - before).dot(normal_) > 0;
  }

  void find_dents() {
    normal_ = {0, 0, 0};
    for (Index i = 2; i < corners_.size(); ++i) {
      normal_ += cross(point(i - 1) - point(0), point(i) - point(0));
    }
    dents_.clear();
    waiting_.clear();
    for (Node i = 0; i < corners_.size(); ++i) {
      wait(corners_[i].after);
      if (!is_convex(i)) {
        dents_.push_back(i);
      }
    }
    if (!dents_.empty()) {
      tree_ = {dents_.size(), [&](Index i, Bounds& box) { box.include(point(dents_[i])); }};
    }
  }

  [[nodiscard]] bool is_ear(Node tip) const {
    bool is_clear = is_convex(tip);
    if (!is_clear || dents_.empty()) {
      return is_clear || is_spike(tip);
    }
    const auto [a, b, c] = ear(tip);
    const std::array<std::array<Node, 2>, 3> sides{{{a, b}, {b, c}, {c, a}}};
    const auto overlaps = [&](const Bounds& box) {
      return is_clear && std::all_of(sides.begin(), sides.end(), [&](const auto& side) {
               const Vector3& from = points_[side[0]];
               return box.support(from, cross(normal_, points_[side[1]] - from)) >= 0;
             });
    };
    tree_.search(point(tip), overlaps, [&](Index i) {
      const Corner& dent = corners_[dents_[i]];
      if (dent.turn >= 0 && dent.vertex != sides[0][0] && dent.vertex != sides[1][0] &&
          dent.vertex != sides[2][0] && overlaps({points_[dent.vertex], points_[dent.vertex]})) {
        is_clear = false;
      }
    });
    return is_clear;
  }

  void wait(Node corner) {
    corners_[corner].turn = waiting_.size();
    waiting_.push_back(corner);
  }

  /// Removes a corner, and returns one of its neighbors. Both neighbors go to the back of the
  /// queue, which keeps the triangles from forming a fan.
  Node clip(Node tip) {
    const Corner corner = corners_[tip];
    corners_[tip].turn = -1;
    corners_[corner.before].after = corner.after;
    corners_[corner.after].before = corner.before;
    wait(corner.before);
    wait(corner.after);
    return corner.after;
  }

  const Buffer<Vector3>& points_;
  Buffer<Corner> corners_;
  Buffer<Node> waiting_;
  Vector3 normal_;
  /// The corners that are not convex at the start.
  Buffer<Node> dents_;
  BoxTree tree_;
};

}  // namespace eikonal::detail
