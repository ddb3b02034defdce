#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/mesh/detail/on_mesh.hpp>
#include <eikonal/spatial/detail/box_tree.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

namespace eikonal::detail {

/// One entry for each corner of a simplex.
template <class T>
using ByCorner = std::array<T, 4>;

/// Barycentric coordinates.
using Weights = ByCorner<double>;

/// Some corners of a simplex, one bit each.
using CornerSet = unsigned;

constexpr CornerSet only_corner(std::size_t k) { return 1U << k; }
constexpr bool has_corner(CornerSet set, std::size_t k) { return (set & only_corner(k)) != 0; }

inline Weights at_corner(std::size_t k) {
  Weights weights{};
  weights[k] = 1;
  return weights;
}

inline std::size_t heaviest_corner(const Weights& weights) {
  return static_cast<std::size_t>(std::ranges::max_element(weights) - weights.begin());
}

/// The corners that have some weight.
inline CornerSet support_of(const Weights& weights) {
  CornerSet set = 0;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    set |= weights[k] > 0 ? only_corner(k) : 0;
  }
  return set;
}

/// A tetrahedron, a triangle or a segment.
struct Simplex {
  /// Distinct and in increasing order, and then −1.
  ByCorner<Node> corners;
  /// The number of the caller's cell that it is, or is cut from.
  Node label;
  std::uint8_t size;
  /// The corners whose opposite side only cuts a polygon of the caller's.
  std::uint8_t diagonals = 0;

  /// From any vertices, which may repeat.
  static Simplex spanned_by(std::span<const Node> vertices, Node label) {
    Simplex simplex{{-1, -1, -1, -1}, label, 0};
    for (const Node v : vertices) {
      if (simplex.place_of(v) == simplex.size) {
        std::size_t k = simplex.size++;
        for (; k > 0 && simplex.corners[k - 1] > v; --k) {
          simplex.corners[k] = simplex.corners[k - 1];
        }
        simplex.corners[k] = v;
      }
    }
    return simplex;
  }

  [[nodiscard]] CornerSet all() const { return only_corner(size) - 1; }

  /// The index of v among the corners, or `size` if it is none of them.
  [[nodiscard]] std::size_t place_of(Node v) const {
    return static_cast<std::size_t>(std::find(corners.begin(), corners.begin() + size, v) -
                                    corners.begin());
  }
};

/// A point of a complex.
struct CellSpot {
  /// One of the cells that hold it, or −1.
  Node cell = -1;
  Weights weights{};
};

/// Simplices, and which of them meet at each vertex. They need not be oriented, nor form a
/// manifold, nor have any volume.
class Complex {
 public:
  Complex(Buffer<Vector3> points, Buffer<Simplex> cells)
      : points_(std::move(points)), cells_(std::move(cells)) {
    std::stable_sort(cells_.begin(), cells_.end(), [](const Simplex& a, const Simplex& b) {
      return a.corners[0] < b.corners[0];
    });
    stars_ = group_by_row(vertices(), [&](const auto& add) {
      for (Index c = 0; c < cells_.size(); ++c) {
        std::for_each_n(cells_[c].corners.begin(), cells_[c].size, [&](Node v) { add(v, c); });
      }
    });
    for (Node v = 0; v < vertices(); ++v) {
      if (!star(v).empty()) {
        bounds_.include(point(v));
      }
    }
  }

  [[nodiscard]] Index vertices() const { return points_.size(); }
  [[nodiscard]] Index cells() const { return cells_.size(); }
  /// The longest side of the box around the cells.
  [[nodiscard]] double extent() const { return bounds_.widest(); }
  /// A length that counts as none.
  [[nodiscard]] double tolerance() const { return negligible * extent(); }
  [[nodiscard]] const Vector3& point(Node v) const { return points_[v]; }
  [[nodiscard]] const Simplex& cell(Index c) const { return cells_[c]; }
  /// The cells at a vertex.
  [[nodiscard]] std::span<const Node> star(Node v) const { return stars_[v]; }

  [[nodiscard]] Vector3 place(const CellSpot& spot) const {
    Vector3 sum(0, 0, 0);
    for_each_corner(spot, [&](Node v, double weight) { sum += weight * point(v); });
    return sum;
  }

  /// It has no cell if the vertex is in none.
  [[nodiscard]] CellSpot spot_at(Node v) const {
    return star(v).empty() ? CellSpot{}
                           : CellSpot{star(v)[0], at_corner(cell(star(v)[0]).place_of(v))};
  }

  /// The vertex that a spot is at, or −1.
  [[nodiscard]] Node vertex_at(const CellSpot& spot) const {
    Node found = -1;
    for_each_corner(spot, [&](Node v, double weight) { found = weight == 1 ? v : found; });
    return found;
  }

  /// Calls `visit(v, weight)` for the corners that have some weight.
  template <class Visitor>
  void for_each_corner(const CellSpot& spot, const Visitor& visit) const {
    for (std::size_t k = 0; k < spot.weights.size(); ++k) {
      if (spot.weights[k] > 0) {
        visit(cell(spot.cell).corners[k], spot.weights[k]);
      }
    }
  }

  /// Calls `visit(spot)` with the same point in each of the cells that hold it.
  template <class Visitor>
  void for_each_cell_at(const CellSpot& spot, const Visitor& visit) const {
    std::span<const Node> fewest;
    for_each_corner(spot, [&](Node v, double) {
      fewest = fewest.empty() || star(v).size() < fewest.size() ? star(v) : fewest;
    });
    for (const Node c : fewest) {
      CellSpot same{c};
      bool is_held = true;
      for_each_corner(spot, [&](Node v, double weight) {
        const std::size_t k = is_held ? cell(c).place_of(v) : 0;
        is_held = is_held && k < cell(c).size;
        same.weights[is_held ? k : 0] = weight;
      });
      if (is_held) {
        visit(same);
      }
    }
  }

  /// Calls `visit(u)` for the other corners of the cells at a vertex, once for each cell.
  template <class Visitor>
  void for_each_neighbor(Node v, const Visitor& visit) const {
    for (const Node c : star(v)) {
      std::for_each_n(cell(c).corners.begin(), cell(c).size, [&](Node u) {
        if (u != v) {
          visit(u);
        }
      });
    }
  }

 private:
  Buffer<Vector3> points_;
  /// Sorted, so that neighbors are close in memory.
  Buffer<Simplex> cells_;
  Lists stars_;
  Bounds bounds_;
};

}  // namespace eikonal::detail
