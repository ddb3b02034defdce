#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/points/detail/fit/wavefront.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// Fits the value and the direction of a front at a node to the values of its known neighbors.
///
/// The model is a sphere, which is exact for a point source up to its center. It starts as that of
/// one neighbor, and weighted least squares then shift and turn it. The neighbors' directions only
/// correct its curvature: a fit that took them at their word would be of higher order, but would
/// amplify rounding along scan lines.
class WavefrontFit {
 public:
  /// `reach` is the typical length of an edge.
  WavefrontFit(const Buffer<Upwind>& neighbors, const Frame& frame, double potential, double reach)
      : neighbors_(neighbors), frame_(frame), potential_(potential), reach_(reach) {}

  /// Gauss and Newton's method, from the sphere of `leader`.
  Wavefront from(const Upwind& leader) {
    Wavefront front = leader.along_sphere(frame_, potential_);
    for (int round = 0; round < most_rounds; ++round) {
      if (improve(front, leader) < settled_turn) {
        break;
      }
    }
    return front;
  }

  /// By how much the best aimed edge is longer than the last fit's advance along it. The best edge
  /// of all is late by no more than that.
  [[nodiscard]] double least_detour() const { return least_detour_; }

 private:
  /// In radians: after a smaller turn, the next round would move the value by its square.
  static constexpr double settled_turn = 0.003;
  /// In radians: a round is linear in the turn, which holds no further.
  static constexpr double largest_turn = 0.5;
  static constexpr int most_rounds = 3;
  /// A neighbor that lies 1 / √this edges beside the ray counts an eighth.
  static constexpr double narrowness = 12;
  /// So that a leader at a right angle to the ray still gives a fit.
  static constexpr double least_weight = 1e-9;
  /// Of the front's radius: a neighbor that is nearer to its center has no more leverage for that.
  static constexpr double least_radius = 0.1;
  /// In squared edges: neighbors within a tenth of an edge of one line cannot turn or bend a front.
  static constexpr double relative_stiffness = 0.01;

  /// Weighted sums of a quantity, and of its products with a vector across the front.
  struct Sums {
    double plain = 0;
    Vector2 products{0, 0};

    void add(double weighted, const Vector2& across) {
      plain += weighted;
      products += weighted * across;
    }
  };

  /// How the neighbors' directions fan out more than the sphere's do.
  class Fanning {
   public:
    void add(double weight, const Vector2& offset, const Vector2& turn) {
      offsets_.add(weight, offset);
      turns_ += weight * turn;
      squares_ += weight * offset.square();
      products_ += weight * turn.dot(offset);
    }

    [[nodiscard]] double curvature(double stiffness) const {
      const double total = offsets_.plain;
      return total > 0 ? ((turns_.dot(offsets_.products) / total) - products_) /
                             (squares_ - (offsets_.products.square() / total) + (stiffness * total))
                       : 0;
    }

   private:
    Sums offsets_;
    Vector2 turns_{0, 0};
    double squares_ = 0;
    double products_ = 0;
  };

  /// Returns how far the direction has turned.
  double improve(Wavefront& front, const Upwind& leader) {
    const auto [first, second] = across(front.direction, frame_);
    Sums ones;
    Sums xs;
    Sums ys;
    Sums lags;
    Sums squares;
    Fanning fanning;
    least_detour_ = infinity<double>;
    for (const Upwind& neighbor : neighbors_) {
      const Leg& leg = neighbor.leg;
      const double cosine = leg.end.dot(front.direction);
      if (!neighbor.is_plain || (cosine <= 0 && &neighbor != &leader)) {
        continue;
      }
      const Vector3 outward = neighbor.outward(front);
      const double radius = outward.norm();
      const double advance = front.radius - radius;
      if (neighbor.is_long(reach_)) {
        least_detour_ = std::min(least_detour_, leg.length - advance);
      }
      // How much later than the model this neighbor says that the front is, as a length. Another
      // front can only make a neighbor earlier, so one that is later always counts.
      const double lag = (neighbor.front->value - front.value +
                          (advance * (potential_ + neighbor.potential) / 2)) /
                         potential_;
      const bool is_own = neighbor.follows(front.source, outward, radius);
      if (lag < 0 && !is_own && &neighbor != &leader) {
        continue;
      }
      // Those near the ray count most, as the model's error grows with the square of the offset.
      const Vector2 offset = leg.length * Vector2(leg.end.dot(first), leg.end.dot(second));
      const double damping = 1 + (narrowness * offset.square() / (reach_ * reach_));
      const double weight = (least_weight + (cosine * cosine)) / (damping * damping * damping);
      const Vector2 slope = offset * (front.radius / std::max(radius, least_radius * front.radius));
      ones.add(weight, slope);
      xs.add(weight * slope[0], slope);
      ys.add(weight * slope[1], slope);
      lags.add(weight * lag, slope);
      squares.add(weight * offset.square(), slope);
      if (is_own) {
        const Vector3 miss = neighbor.direction - (outward * (1 / radius));
        fanning.add(weight, offset, {miss.dot(first), miss.dot(second)});
      }
    }
    // Where the neighbors say little about the curvature or the direction, those stay.
    const double stiffness = relative_stiffness * reach_ * reach_;
    // In a volume one curvature stands for two, and is trusted by half.
    const double bend = fanning.curvature(stiffness) / (frame_.dimension == 3 ? 4 : 2);
    const double lag = (lags.plain - (bend * squares.plain)) / ones.plain;
    const Vector2 mean = ones.products / ones.plain;
    const Vector2 pull = lags.products - (bend * squares.products) - (lag * ones.products);
    const double xx = xs.products[0] - (xs.plain * mean[0]) + (stiffness * ones.plain);
    const double xy = xs.products[1] - (xs.plain * mean[1]);
    const double yy = ys.products[1] - (ys.plain * mean[1]) + (stiffness * ones.plain);
    const double determinant = (xx * yy) - (xy * xy);
    const Vector2 wanted((xy * pull[1]) - (yy * pull[0]), (xy * pull[0]) - (xx * pull[1]));
    const double turn = wanted.norm() / determinant;
    const auto [x, y] = (wanted * (std::min(1.0, largest_turn / turn) / determinant)).parts;
    front.value += potential_ * (lag + (mean[0] * x) + (mean[1] * y));
    front.direction = unit_or_zero(front.direction + (x * first) + (y * second));
    return turn;
  }

  const Buffer<Upwind>& neighbors_;
  const Frame& frame_;
  double potential_;
  double reach_;
  double least_detour_ = 0;
};

}  // namespace eikonal::detail
