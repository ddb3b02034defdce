#pragma once

#include <eikonal/core/detail/local_norm.hpp>
#include <eikonal/mesh/detail/simplices/complex.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace eikonal::detail {

/// The cost of a step v, as `scale` √(vᵀ S v) + `odd` · v. The *shape* S has determinant 1, so a
/// medium splits alike whether its speed is given by P or by the metric.
struct SplitNorm {
  double scale = -1;
  /// The diagonal of S, and twice its entries xy, yz and zx.
  Vector3 diagonal{1, 1, 1};
  Vector3 mixed{0, 0, 0};
  Vector3 odd{0, 0, 0};
  /// The diagonal of S⁻¹, and its entries xy, yz and zx, which are not doubled.
  Vector3 inverse_diagonal{1, 1, 1};
  Vector3 inverse_mixed{0, 0, 0};

  /// For steps between places in this `unit`.
  static SplitNorm of(const LocalNorm& norm, double potential, double unit) {
    const Index m = norm.axes();
    const double first = norm.gram()[0];
    const auto entry = [&](Index i, Index j) {
      return i < m && j < m ? norm.gram()[(i * m) + j] / first : static_cast<double>(i == j);
    };
    const auto row = [&](Index i) { return Vector3(entry(i, 0), entry(i, 1), entry(i, 2)); };
    const double size = std::pow(cross(row(0), row(1)).dot(row(2)), 1 / static_cast<double>(m));
    SplitNorm split{potential * unit * std::sqrt(first * size)};
    for (Index k = 0; k < 3; ++k) {
      split.diagonal[k] = k < m ? entry(k, k) / size : 1;
      split.mixed[k] = 2 * entry(k, (k + 1) % 3) / size;
      split.odd[k] = k < m ? potential * unit * norm.one_form()[k] : 0;
    }
    for (Index k = 0; k < 3; ++k) {
      const Index i = (k + 1) % 3;
      const Index j = (k + 2) % 3;
      split.inverse_diagonal[k] =
          (split.diagonal[i] * split.diagonal[j]) - (split.mixed[i] * split.mixed[i] / 4);
      split.inverse_mixed[k] =
          (split.mixed[i] * split.mixed[j] / 4) - (split.mixed[k] * split.diagonal[j] / 2);
    }
    return split;
  }

  /// vᵀ S v.
  [[nodiscard]] double square(const Vector3& v) const {
    return (v[0] * ((diagonal[0] * v[0]) + (mixed[0] * v[1]))) +
           (v[1] * ((diagonal[1] * v[1]) + (mixed[1] * v[2]))) +
           (v[2] * ((diagonal[2] * v[2]) + (mixed[2] * v[0])));
  }

  [[nodiscard]] double cost(const Vector3& v) const {
    return (scale * std::sqrt(square(v))) + odd.dot(v);
  }

  /// tr(S⁻¹ S') / 3 − 1. It is 0 for equal shapes, and about (q θ)² / 3 between fibers of ratio q
  /// that are θ apart.
  [[nodiscard]] double mismatch(const SplitNorm& other) const {
    return ((inverse_diagonal.dot(other.diagonal) + inverse_mixed.dot(other.mixed)) / 3) - 1;
  }

  friend bool operator==(const SplitNorm&, const SplitNorm&) = default;
};

/// One number for each two corners.
using ByEdge = ByCorner<Weights>;

inline double weighted(const Weights& weights, const Weights& values) {
  return (weights[0] * values[0]) + (weights[1] * values[1]) + (weights[2] * values[2]) +
         (weights[3] * values[3]);
}

/// Σ λᵢ λⱼ eᵢⱼ over the pairs i < j.
inline double paired(const Weights& w, const ByEdge& e) {
  return (w[0] * ((w[1] * e[0][1]) + (w[2] * e[0][2]) + (w[3] * e[0][3]))) +
         (w[1] * ((w[2] * e[1][2]) + (w[3] * e[1][3]))) + (w[2] * w[3] * e[2][3]);
}

/// A cell as the flat simplex whose edges have the lengths that the shapes at their ends give them,
/// as in Regge's calculus. Where fibers turn, a straight line of that simplex follows their
/// geodesics to second order. It needs no frame, so a curved surface is no special case.
///
/// The scale is linear across it. All entries for a corner that is an obstacle are 0.
struct FlatCell {
  /// Whether there is a metric or a drift.
  bool is_directed = false;
  /// The corners that are no obstacles.
  CornerSet open = 0;
  ByCorner<const SplitNorm*> norms{};
  ByCorner<Vector3> places{};
  Weights scales{};
  /// The squared lengths of the edges.
  ByEdge squares{};
  /// What a drift adds to the way from one corner to another.
  ByEdge odd{};

  /// Call it for the open corners, in order. The norm must outlive this.
  void add_corner(std::size_t j, const Vector3& place, const SplitNorm& norm) {
    for (std::size_t i = 0; i < j; ++i) {
      if (has_corner(open, i)) {
        const Vector3 edge = place - places[i];
        squares[i][j] = squares[j][i] =
            is_directed ? (norms[i]->square(edge) + norm.square(edge)) / 2 : edge.square();
        if (is_directed) {
          odd[i][j] = (norms[i]->odd + norm.odd).dot(edge) / 2;
          odd[j][i] = -odd[i][j];
        }
      }
    }
    open |= only_corner(j);
    norms[j] = &norm;
    places[j] = place;
    scales[j] = norm.scale;
  }

  [[nodiscard]] Vector3 place(const Weights& weights) const {
    return (weights[0] * places[0]) + (weights[1] * places[1]) + (weights[2] * places[2]) +
           (weights[3] * places[3]);
  }

  /// The least length that any corner's shape gives a step. The edge lengths of a sliver may fit no
  /// real simplex, and the length that they give a step can then fall below this.
  [[nodiscard]] double least_length(const Vector3& step) const {
    double least = infinity<double>;
    for (const SplitNorm* const norm : norms) {
      least = norm != nullptr ? std::min(least, norm->square(step)) : least;
    }
    return std::sqrt(least);
  }
};

}  // namespace eikonal::detail
