#pragma once

#include <eikonal/mesh/detail/simplices/complex.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace eikonal::detail {

/// Finds the vertices that a spot among tetrahedra sees, in its own cells and through the next two.
/// The lines to them are the edges of first order, which would zigzag on the cells' own edges.
class SightLines {
 public:
  /// The complex must outlive this.
  SightLines(const Complex& complex, const CellSpot& spot)
      : complex_(complex), eye_(complex.place(spot)) {
    complex.for_each_cell_at(spot, [&](const CellSpot& same) {
      const Simplex& cell = complex.cell(same.cell);
      for (std::size_t k = 0; k < cell.size; ++k) {
        seen_.push_back(cell.corners[k]);
        if (cell.size == 4 && same.weights[k] > 0) {
          look_through(same.cell, k, 0);
        }
      }
    });
    std::sort(seen_.begin(), seen_.end());
    seen_.resize(std::unique(seen_.begin(), seen_.end()) - seen_.begin());
  }

  [[nodiscard]] const Buffer<Node>& vertices() const { return seen_; }
  [[nodiscard]] double length(Node v) const { return (complex_.point(v) - eye_).norm(); }

 private:
  /// The corners of a face, from the eye.
  using Gate = std::array<Vector3, 3>;

  /// The face opposite corner k of a cell becomes the gate with this number.
  void look_through(Node c, std::size_t k, std::size_t depth) {
    CellSpot middle{c, {1, 1, 1, 1}};
    middle.weights[k] = 0;
    std::size_t count = 0;
    complex_.for_each_corner(
        middle, [&](Node v, double) { gates_[depth][count++] = complex_.point(v) - eye_; });
    complex_.for_each_cell_at(middle, [&](const CellSpot& beyond) {
      const Simplex& cell = complex_.cell(beyond.cell);
      if (beyond.cell == c || cell.size < 4) {
        return;
      }
      const auto apex = static_cast<std::size_t>(std::ranges::min_element(beyond.weights) -
                                                 beyond.weights.begin());
      const Vector3 line = complex_.point(cell.corners[apex]) - eye_;
      if (std::all_of(gates_.begin(), gates_.begin() + depth + 1,
                      [&](const Gate& gate) { return passes(line, gate); })) {
        seen_.push_back(cell.corners[apex]);
      }
      for (std::size_t next = 0; next < cell.size && depth + 1 < gates_.size(); ++next) {
        if (next != apex) {
          look_through(beyond.cell, next, depth + 1);
        }
      }
    });
  }

  /// Whether a line from the eye passes through a gate. It does if it is a combination of the
  /// corners with no negative share, and the shares add up to 1 or more. A line along the rim of a
  /// gate passes, though rounding may put it just outside.
  static bool passes(const Vector3& line, const Gate& gate) {
    constexpr double rim = 1e-7;
    const double volume = cross(gate[0], gate[1]).dot(gate[2]);
    if (std::abs(volume) <= rim * gate[0].norm() * gate[1].norm() * gate[2].norm()) {
      return false;
    }
    const Vector3 shares =
        Vector3(cross(gate[1], gate[2]).dot(line), cross(gate[2], gate[0]).dot(line),
                cross(gate[0], gate[1]).dot(line)) /
        volume;
    return std::min({shares[0], shares[1], shares[2]}) > -rim &&
           shares[0] + shares[1] + shares[2] > 1 - rim;
  }

  const Complex& complex_;
  Vector3 eye_;
  std::array<Gate, 2> gates_{};
  Buffer<Node> seen_;
};

}  // namespace eikonal::detail
