#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/mesh/detail/on_mesh.hpp>
#include <eikonal/mesh/detail/repair/triangulation.hpp>
#include <eikonal/spatial/detail/box_tree.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

namespace eikonal::detail {

/// A triangle, and the number of the caller's polygon that it is cut from.
struct Facet {
  Triangle corners;
  Node polygon;
};

/// The point of a segment that is nearest to `point`, as a share of the way along it.
inline double nearest_share(const Vector3& from, const Vector3& to, const Vector3& point) {
  const Vector3 step = to - from;
  return std::clamp((point - from).dot(step) / step.square(), 0.0, 1.0);
}

inline Vector3 nearest_on_segment(const Vector3& from, const Vector3& to, const Vector3& point) {
  return from + (nearest_share(from, to, point) * (to - from));
}

/// A side laid out in the plane, from the origin along the x axis.
struct Layout {
  Vector3 origin;
  Vector3 along;
  double length;

  /// Where a point lies that is in one plane with the side; y ≥ 0.
  [[nodiscard]] Vector2 place(const Vector3& point) const {
    return {(point - origin).dot(along), cross(point - origin, along).norm()};
  }
  [[nodiscard]] Vector3 point(double x) const { return origin + (x * along); }
};

/// Triangles and how they meet. They need not be oriented, nor form a manifold.
///
/// Side 3t + k of triangle t lies opposite its corner k, the side's apex. It runs from its lower
/// vertex to its higher, so that all faces at an edge measure along it alike. A triangle with a
/// repeated corner is a wire, {a, a, b}, which has an edge and nothing else. One whose
/// corners merely lie in a line stays, since fronts must cross it.
class Mesh {
 public:
  Mesh(Buffer<Vector3> points, Buffer<Facet> facets)
      : points_(std::move(points)), facets_(std::move(facets)) {
    normalize();
    if (vertices() + sides() > max_nodes) {
      refuse("faces make ", facets_.size(), " triangles; there is room for ",
             (max_nodes - vertices()) / 3);
    }
    opposite_ = group_by_row(vertices(), [&](const auto& add) {
      for (Node side = 0; side < sides(); ++side) {
        add(apex(side), side);
      }
    });
    for (Node side = 0; side < sides(); ++side) {
      bounds_.include(point(apex(side)));
    }
    link_sides();
  }

  [[nodiscard]] Index vertices() const { return points_.size(); }
  [[nodiscard]] Index sides() const { return 3 * facets_.size(); }
  /// The longest side of the box around the faces.
  [[nodiscard]] double extent() const { return bounds_.widest(); }
  [[nodiscard]] const Buffer<Vector3>& points() const { return points_; }
  [[nodiscard]] const Buffer<Facet>& facets() const { return facets_; }
  [[nodiscard]] const Vector3& point(Node v) const { return points_[v]; }
  [[nodiscard]] double distance(Node u, Node v) const { return (point(u) - point(v)).norm(); }

  /// The corners of the side's triangle, in increasing order.
  [[nodiscard]] const Triangle& corners(Node side) const { return facets_[side / 3].corners; }
  [[nodiscard]] bool is_wire(Node side) const { return corners(side)[0] == corners(side)[1]; }
  [[nodiscard]] Node apex(Node side) const { return corners(side)[place_of(side)]; }
  [[nodiscard]] std::array<Node, 2> ends(Node side) const {
    return {corners(side)[first_end(side)], corners(side)[second_end(side)]};
  }

  /// The other two sides of the triangle: from each of the `ends` to the apex.
  static std::array<Node, 2> flanks(Node side) {
    const Node first = side - static_cast<Node>(place_of(side));
    return {first + static_cast<Node>(second_end(side)),
            first + static_cast<Node>(first_end(side))};
  }

  /// The sides that have a vertex as their apex.
  [[nodiscard]] std::span<const Node> opposite(Node v) const { return opposite_[v]; }

  /// The next side at the same edge, in a ring. On a rim, and on a wire, it is the side itself.
  [[nodiscard]] Node twin(Node side) const { return twins_[side]; }

  template <class Visitor>
  void for_each_twin(Node side, const Visitor& visit) const {
    Node each = side;
    do {
      visit(each);
      each = twin(each);
    } while (each != side);
  }

  /// Whether three faces or more meet at the side's edge.
  [[nodiscard]] bool is_fork(Node side) const { return twin(twin(side)) != side; }

  /// Whether this is the one side that stands for its edge.
  [[nodiscard]] bool is_last_twin(Node side) const { return twin(side) <= side; }

  /// Whether the side only cuts a polygon of the caller's.
  [[nodiscard]] bool is_diagonal(Node side) const {
    return twin(side) != side && facets_[side / 3].polygon == facets_[twin(side) / 3].polygon;
  }

  [[nodiscard]] Layout layout(Node side) const {
    const auto [from, to] = ends(side);
    const double length = distance(from, to);
    return {point(from), (point(to) - point(from)) / length, length};
  }

  /// Calls `visit(side, end)` for the edges from a vertex, once for each face that they are in.
  template <class Visitor>
  void for_each_edge(Node v, const Visitor& visit) const {
    for (const Node side : opposite(v)) {
      for (std::size_t k = 0; k < 2; ++k) {
        if (ends(side)[k] != v) {
          visit(flanks(side)[k], ends(side)[k]);
        }
      }
    }
  }

 private:
  // The numbers, from 0 to 2, of a side's apex and ends within its triangle. They are computed
  // without branches, which would be unpredictable.
  static std::size_t place_of(Node side) { return static_cast<std::uint32_t>(side) % 3; }
  static std::size_t first_end(Node side) { return (2 - place_of(side)) / 2; }
  static std::size_t second_end(Node side) { return 2 - (place_of(side) / 2); }

  static bool is_before(const Triangle& a, const Triangle& b) {
    const auto first_two = [](const Triangle& own) {
      return (std::int64_t{own[0]} << 32) + own[1];
    };
    return first_two(a) < first_two(b) || (first_two(a) == first_two(b) && a[2] < b[2]);
  }

  /// Sorting brings neighbors together in memory, and finds faces that are listed twice.
  void normalize() {
    for (Facet& facet : facets_) {
      auto& corners = facet.corners;
      std::sort(corners.begin(), corners.end());
      corners[1] = corners[1] == corners[2] ? corners[0] : corners[1];
    }
    const auto is_point = [](const Facet& facet) { return facet.corners[0] == facet.corners[2]; };
    Facet* end = std::remove_if(facets_.begin(), facets_.end(), is_point);
    std::sort(facets_.begin(), end, [](const Facet& a, const Facet& b) {
      return is_before(a.corners, b.corners) ||
             (!is_before(b.corners, a.corners) && a.polygon < b.polygon);
    });
    end = std::unique(facets_.begin(), end,
                      [](const Facet& a, const Facet& b) { return a.corners == b.corners; });
    facets_.resize(end - facets_.begin());
    drop_needless_wires();
  }

  /// A wire along a side of a triangle adds no path, and would make that side look like a rim.
  void drop_needless_wires() {
    const auto is_wire = [](const Facet& facet) { return facet.corners[0] == facet.corners[1]; };
    if (std::none_of(facets_.begin(), facets_.end(), is_wire)) {
      return;
    }
    Buffer<bool> is_needless(facets_.size(), false);
    for (Node side = 0; side < sides(); ++side) {
      const Triangle wire{ends(side)[0], ends(side)[0], ends(side)[1]};
      const Facet* const found =
          std::partition_point(facets_.begin(), facets_.end(),
                               [&](const Facet& each) { return is_before(each.corners, wire); });
      if (!is_wire(facets_[side / 3]) && found != facets_.end() && found->corners == wire) {
        is_needless[found - facets_.begin()] = true;
      }
    }
    Index kept = 0;
    for (Index t = 0; t < facets_.size(); ++t) {
      facets_[kept] = facets_[t];
      kept += is_needless[t] ? 0 : 1;
    }
    facets_.resize(kept);
  }

  void link_sides() {
    twins_.resize(sides());
    std::iota(twins_.begin(), twins_.end(), 0);
    Buffer<std::pair<Node, Node>> edges;
    for (Node v = 0; v < vertices(); ++v) {
      edges.clear();
      for_each_edge(v, [&](Node side, Node end) {
        if (end > v && !is_wire(side)) {
          edges.push_back({end, side});
        }
      });
      std::sort(edges.begin(), edges.end());
      for (Index i = 1; i < edges.size(); ++i) {
        if (edges[i].first == edges[i - 1].first) {
          std::swap(twins_[edges[i].second], twins_[edges[i - 1].second]);
        }
      }
    }
  }

  Buffer<Vector3> points_;
  Buffer<Facet> facets_;
  Bounds bounds_;
  Lists opposite_;
  Buffer<Node> twins_;
};

}  // namespace eikonal::detail
