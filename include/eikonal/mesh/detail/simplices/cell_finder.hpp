#pragma once

#include <eikonal/mesh/detail/simplices/complex.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>

namespace eikonal::detail {

/// The weights of the point that is nearest to `point` in the affine hull of some corners. They are
/// NaN if those corners span less than they could.
inline Weights projected(const Complex& complex, const Simplex& cell, CornerSet set,
                         const Vector3& point) {
  // Gram and Schmidt's method, which also follows each direction in barycentric coordinates.
  std::array<Vector3, 3> directions{};
  std::array<Weights, 3> changes{};
  const auto first = static_cast<std::size_t>(std::countr_zero(set));
  const Vector3& origin = complex.point(cell.corners[first]);
  Weights weights = at_corner(first);
  const auto add = [](Weights& to, double factor, const Weights& change) {
    for (std::size_t k = 0; k < to.size(); ++k) {
      to[k] += factor * change[k];
    }
  };
  for (std::size_t k = first + 1, rank = 0; k < cell.size; ++k) {
    if (has_corner(set, k)) {
      Vector3& direction = directions[rank] = complex.point(cell.corners[k]) - origin;
      Weights& change = changes[rank] = at_corner(k);
      change[first] = -1;
      for (std::size_t j = 0; j < rank; ++j) {
        const double share = direction.dot(directions[j]) / directions[j].square();
        direction -= share * directions[j];
        add(change, -share, changes[j]);
      }
      const bool is_flat = direction.norm() <= complex.tolerance();
      add(weights, is_flat ? std::nan("") : (point - origin).dot(direction) / direction.square(),
          change);
      ++rank;
    }
  }
  return weights;
}

/// The spot of a cell that is nearest to a point. One that is on a face, an edge or a corner, but
/// for rounding, is put there.
inline CellSpot nearest_in_cell(const Complex& complex, Node c, const Vector3& point) {
  const Simplex& cell = complex.cell(c);
  CellSpot nearest;
  double least = infinity<double>;
  for (CornerSet set = 1; set <= cell.all(); ++set) {
    const CellSpot spot{c, projected(complex, cell, set, point)};
    if (support_of(spot.weights) == set) {
      const double handicap = 4 * complex.tolerance() * std::popcount(set);
      if (const double gap = (complex.place(spot) - point).norm() + handicap; gap < least) {
        least = gap;
        nearest = spot;
      }
    }
  }
  return nearest;
}

/// Finds the spot of a complex that is nearest to a point, in about log n steps.
class CellFinder {
 public:
  CellFinder() = default;

  explicit CellFinder(const Complex& complex)
      : tree_(complex.cells(), [&](Index c, Bounds& box) { box.include(box_of(complex, c)); }) {}

  /// It has no cell if the complex has none.
  [[nodiscard]] CellSpot nearest(const Complex& complex, const Vector3& point) const {
    CellSpot best;
    double least = infinity<double>;
    const auto is_close = [&](const Bounds& box) {
      return std::sqrt(least) > complex.tolerance() && box.squared_distance(point) <= least;
    };
    tree_.search(point, is_close, [&](Index c) {
      if (is_close(box_of(complex, c))) {
        const CellSpot spot = nearest_in_cell(complex, static_cast<Node>(c), point);
        if (const double square = (complex.place(spot) - point).square(); square < least) {
          least = square;
          best = spot;
        }
      }
    });
    return best;
  }

  static Bounds box_of(const Complex& complex, Index c) {
    Bounds box;
    std::for_each_n(complex.cell(c).corners.begin(), complex.cell(c).size,
                    [&](Node v) { box.include(complex.point(v)); });
    return box;
  }

 private:
  BoxTree tree_;
};

}  // namespace eikonal::detail
