#pragma once

#include <eikonal/mesh/detail/simplices/flat_cell.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <optional>

namespace eikonal::detail {

/// The front at a point.
struct FrontSample {
  double value = infinity<double>;
  /// σ = ∫ ds / P along the ray. P σ is the radius of the front from a point, exactly so in a
  /// linear speed.
  double spreading = 0;
  /// Where the ray started. Rays that started apart diverge less.
  Vector3 origin{0, 0, 0};
  /// The norm of the medium in which the front arrived; null at a node of Γ.
  const SplitNorm* norm = nullptr;
};

/// The way to a point of a cell from a *foot* on one of its faces.
struct CellArrival {
  double value = infinity<double>;
  Weights foot{};
  double spreading = 0;
};

/// The Hopf–Lax formula in one cell of any dimension: f(x) is the least of f(y) + cost(y → x) over
/// the points y of a face.
///
/// Between the corners f *sags* below their linear interpolant, as a spherical front does whose
/// radius the corners carry. That is exact for a point source, and for a plane front, in a constant
/// medium. The best y has a closed form there. Elsewhere the true cost is taken at that y, which is
/// right to second order.
class CellUpdate {
 public:
  /// The front at the `known` corners is `sample(k)`. The cell must outlive this.
  template <class SampleAt>
  CellUpdate(const FlatCell& cell, CornerSet known, const SampleAt& sample) : cell_(cell) {
    for (std::size_t j = 0; j < values_.size(); ++j) {
      if (has_corner(known, j)) {
        const FrontSample& own = sample(j);
        values_[j] = own.value;
        carried_[j] = own.spreading;
        norms_[j] = own.norm;
        origins_[j] = own.origin;
        for (std::size_t i = 0; i < j; ++i) {
          if (has_corner(known, i)) {
            shape_edge(i, j);
          }
        }
      }
    }
  }

  /// The arrivals that follow are at this point, which has this norm.
  void aim_at(const Weights& target, const SplitNorm& norm) {
    place_ = cell_.place(target);
    norm_ = &norm;
    is_flat_ = false;
    scale_ = weighted(target, cell_.scales);
    const double spread = paired(target, cell_.squares);
    for (std::size_t i = 0; i < target.size(); ++i) {
      arm_squares_[i] = std::max(weighted(target, cell_.squares[i]) - spread, 0.0);
      arms_[i] = std::sqrt(arm_squares_[i]);
      tilted_[i] = values_[i] + weighted(target, cell_.odd[i]);
      // A radius means little once the shape has jumped, so the front goes on flatter.
      const double jump = cell_.is_directed && norms_[i] != nullptr ? norm.mismatch(*norms_[i]) : 0;
      spreadings_[i] = std::min(carried_[i] * (1 + (jump * jump)), flat_spreading);
    }
  }

  /// The arrivals that follow take no sag, until the next aim.
  void flatten() { is_flat_ = true; }

  /// Lowers `best` by way of the inside of a face, an edge or a corner, all of them known.
  void try_from(CornerSet face, CellArrival& best) const {
    if ((face & (face - 1)) == 0) {
      const auto k = static_cast<std::size_t>(std::countr_zero(face));
      if (const double value = by_corner(k); value < best.value) {
        best = {value, at_corner(k), spreadings_[k] + spreading(arms_[k], cell_.scales[k])};
      }
    } else if (const std::optional<Weights> foot = best_foot(face)) {
      try_foot(*foot, best);
    }
  }

  [[nodiscard]] Vector3 origin_at(const Weights& foot) const {
    const Vector3& first = origins_[static_cast<std::size_t>(std::countr_zero(support_of(foot)))];
    Vector3 origin = first;  // By differences, so that one origin stays the same to the last bit.
    for (std::size_t k = 0; k < foot.size(); ++k) {
      origin += foot[k] * (origins_[k] - first);
    }
    return origin;
  }

  /// σ over a length at a mean scale. Where that is 0, the front becomes flat.
  static double spreading_over(double length, double scale) {
    return length / std::max(scale, 1 / flat_spreading);
  }

 private:
  /// Origins stray a little at each step. Rays that have widened by less than this factor count as
  /// parallel, or a flat front would take that noise for a sag, and amplify it.
  static constexpr double flat_margin = 1.25;
  /// Stands for an infinite σ. It is finite, so that a weight of 0 gives no NaN.
  static constexpr double flat_spreading = 1e250;

  void shape_edge(std::size_t i, std::size_t j) {
    const double scale = (cell_.scales[i] + cell_.scales[j]) / 2;
    if (scale > 0) {
      const double along = (values_[j] - values_[i] - cell_.odd[i][j]) / scale;
      const double across = std::max(cell_.squares[i][j] - (along * along), 0.0);
      const Vector3 apart = origins_[j] - origins_[i];
      const double start = (cell_.norms[i]->square(apart) + cell_.norms[j]->square(apart)) / 2;
      across_[i][j] = across;
      const double at_start = start > 0 ? flat_margin * std::sqrt(across * start) : 0;
      widening_[i][j] = std::max(across - at_start, 0.0);
      bend_[i][j] = along * (cell_.scales[j] - cell_.scales[i]) / 2;
    }
  }

  [[nodiscard]] double by_corner(std::size_t k) const {
    return tilted_[k] + (arms_[k] * (cell_.scales[k] + scale_) / 2);
  }

  [[nodiscard]] double spreading(double length, double from) const {
    return spreading_over(length, (from + scale_) / 2);
  }

  /// Where the line from the center of the sphere to the target meets a face, if it is inside. The
  /// center and the target each lie at some height over a point of the face's plane, and the foot
  /// divides the segment between those points in the ratio of the heights. The center's terms are
  /// divided by the radius, so that they stay finite for a flat front.
  [[nodiscard]] std::optional<Weights> best_foot(CornerSet face) const {
    std::array<std::size_t, 3> corner{};
    std::size_t count = 0;
    Weights middle{};
    for (CornerSet rest = face; rest != 0; rest &= rest - 1) {
      corner[count++] = static_cast<std::size_t>(std::countr_zero(rest));
    }
    std::for_each_n(corner.begin(), count,
                    [&](std::size_t k) { middle[k] = count == 2 ? 0.5 : 1.0 / 3; });
    const double scale = (weighted(middle, cell_.scales) + scale_) / 2;
    const double widening = is_flat_ ? 0 : paired(middle, widening_);
    const double radius = scale * weighted(middle, spreadings_) * paired(middle, across_);
    const double curvature = radius > 0 ? widening / radius : 0;

    const std::size_t base = corner[0];
    Vector2 squares(1, 1);
    Vector2 falls(0, 0);
    Vector2 to_target(0, 0);
    Vector2 to_center(0, 0);
    for (Index a = 0; a + 1 < static_cast<Index>(count); ++a) {
      const std::size_t k = corner[static_cast<std::size_t>(a) + 1];
      squares[a] = cell_.squares[base][k];
      falls[a] = ((by_corner(base) - by_corner(k)) / scale) - (arms_[base] - arms_[k]);
      to_target[a] = (arm_squares_[base] - arm_squares_[k] + squares[a]) / 2;
    }
    const double to_base = 1 + (curvature * (falls[0] + falls[1]) * middle[base]);
    for (Index a = 0; a + 1 < static_cast<Index>(count); ++a) {
      to_center[a] = (falls[a] * to_base) + (curvature * (squares[a] - (falls[a] * falls[a])) / 2);
    }
    const double mixed =
        count == 2 ? 0 : (squares[0] + squares[1] - cell_.squares[corner[1]][corner[2]]) / 2;
    const double area = (squares[0] * squares[1]) - (mixed * mixed);
    const auto coordinates = [&](const Vector2& products) {
      return Vector2((squares[1] * products[0]) - (mixed * products[1]),
                     (squares[0] * products[1]) - (mixed * products[0])) /
             area;
    };
    const Vector2 center = coordinates(to_center);
    // A center that lies in the face's plane may seem to be a little less than 0 from it.
    const double depth = std::sqrt(std::max((to_base * to_base) - center.dot(to_center), 0.0));
    if (area <= 0 || depth + curvature <= 0) {
      return std::nullopt;
    }
    const Vector2 target = coordinates(to_target);
    const double height = std::sqrt(std::max(arm_squares_[base] - target.dot(to_target), 0.0));
    const Vector2 shares = ((depth * target) + (height * center)) / (depth + (curvature * height));
    Weights foot{};
    foot[corner[count - 1]] = shares[1];
    foot[corner[1]] = shares[0];
    foot[base] = 1 - shares[0] - shares[1];
    return support_of(foot) == face ? std::optional(foot) : std::nullopt;
  }

  void try_foot(const Weights& foot, CellArrival& best) const {
    const double scale = weighted(foot, cell_.scales);
    const double spread = weighted(foot, spreadings_);
    const double radius = scale * spread;
    const double widening = is_flat_ ? 0 : paired(foot, widening_);
    // R − √(R² − w), without the cancellation.
    double sag = widening < radius * radius
                     ? widening / (radius + std::sqrt((radius * radius) - widening))
                     : radius;
    double arm =
        std::sqrt(std::max(weighted(foot, arm_squares_) - paired(foot, cell_.squares), 0.0));
    const double chord = weighted(foot, tilted_) - paired(foot, bend_);
    const auto value = [&] { return chord - (scale * sag) + (arm * (scale + scale_) / 2); };
    if (value() < best.value) {
      sag = sag > 0 ? held_to_origin(sag, foot, arm) : 0;
      arm = cell_.is_directed ? std::max(arm, cell_.least_length(place_ - cell_.place(foot))) : arm;
    }
    if (value() < best.value) {
      best = {value(), foot, (sag > 0 ? spread - (sag / scale) : spread) + spreading(arm, scale)};
    }
  }

  /// Limits a sag. The sphere's center is inferred from the corners' values. On a face that is half
  /// as large as its distance from the ray's origin, a value that is too low would move the center,
  /// and so lower the next value further. There the sag is held to that of the straight cone from
  /// the origin, which depends on no value, and by which no loop of steps can gain.
  [[nodiscard]] double held_to_origin(double sag, const Weights& foot, double arm) const {
    // Rays bend, so the cone is not quite right either. The allowance for that is a share of the
    // step's own length, so that it does not add up over the short steps across flat cells.
    constexpr double bending_share = 0.03;
    const Vector3& corner = cell_.places[heaviest_corner(foot)];
    Vector3 way(0, 0, 0);
    double size = 0;
    double mean = 0;
    for (std::size_t k = 0; k < foot.size(); ++k) {
      if (foot[k] > 0) {
        const Vector3 own = cell_.places[k] - origins_[k];
        way += foot[k] * own;
        mean += foot[k] * std::sqrt(norm_->square(own));
        size = std::max(size, 4 * norm_->square(cell_.places[k] - corner));
      }
    }
    const double square = norm_->square(way);
    const double excess = std::max(sag - (mean - std::sqrt(square)) - (bending_share * arm), 0.0);
    return sag - (size < square ? excess * size / square : excess);
  }

  const FlatCell& cell_;
  Weights values_{};
  Weights carried_{};
  ByCorner<const SplitNorm*> norms_{};
  ByCorner<Vector3> origins_{};
  /// The square of an edge's part across the rays.
  ByEdge across_{};
  /// `across_`, times the share of the rays' separation that they have gained since they started.
  ByEdge widening_{};
  /// f along an edge is the integral of a linear P, and lies λᵢ λⱼ times this below its chord.
  ByEdge bend_{};

  // At the target:
  Vector3 place_{};
  const SplitNorm* norm_ = nullptr;
  double scale_ = 0;
  bool is_flat_ = false;
  /// From each corner to the target.
  Weights arms_{};
  Weights spreadings_{};
  Weights arm_squares_{};
  /// f at each corner, and what a drift adds on the way to the target.
  Weights tilted_{};
};

}  // namespace eikonal::detail
