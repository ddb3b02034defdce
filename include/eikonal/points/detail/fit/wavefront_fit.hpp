#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/batch.hpp>
#include <eikonal/points/detail/fit/wavefront.hpp>

#include <algorithm>
#include <functional>
#include <numeric>

namespace eikonal::detail {

/// Fits the value and the direction of a front at a node to the values of its known neighbors.
///
/// The model is a sphere, which is exact for a point source up to its center. It starts as the
/// sphere of one neighbor, the *leader*, and weighted least squares then shift and turn it. The
/// neighbors' directions only correct its curvature: fitting them as data would give a higher
/// order, but would amplify rounding along scan lines.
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

  /// The least excess of an edge's length over the advance of the last fit along that edge. The
  /// value along the best edge is late by no more than this length.
  [[nodiscard]] double least_detour() const { return least_detour_; }

 private:
  /// A turn below this angle, in radians, ends the fit: the value would change only by its square.
  static constexpr double settled_turn = 0.003;
  /// The largest turn in one round, in radians. The linearization holds no further.
  static constexpr double largest_turn = 0.5;
  static constexpr int most_rounds = 3;
  /// A neighbor that lies d typical edges beside the ray has the weight (1 + narrowness d²)⁻³.
  static constexpr double narrowness = 12;
  /// So that a leader at a right angle to the ray still gives a fit.
  static constexpr double least_weight = 1e-9;
  /// A neighbor's distance from the sphere's center counts as at least this share of the radius.
  static constexpr double least_radius = 0.1;
  /// A ridge term, in squared edges. It keeps neighbors that lie within a tenth of an edge of one
  /// line from turning or bending a front.
  static constexpr double relative_stiffness = 0.01;

  /// A vector for each of a few neighbors.
  struct Vectors {
    Batch x;
    Batch y;
    Batch z;

    [[nodiscard, gnu::always_inline]] Batch dot(const Vectors& other) const {
      return (x * other.x) + (y * other.y) + (z * other.z);
    }
    [[nodiscard, gnu::always_inline]] Batch dot(const Vector3& other) const {
      return dot({Batch(other[0]), Batch(other[1]), Batch(other[2])});
    }
  };

  /// A few neighbors, one in each lane. The last one fills the lanes that are left over.
  struct Lanes {
    Batch::Each<const Upwind*> each;

    template <class Number>
    [[nodiscard, gnu::always_inline]] Batch numbers(const Number& number) const {
      return Batch::generate([&](Index lane) { return std::invoke(number, *each[lane]); });
    }
    [[nodiscard, gnu::always_inline]] Vectors vectors(Vector3 Upwind::* member) const {
      const auto part = [&](Index k) {
        return numbers([&](const Upwind& one) { return (one.*member)[k]; });
      };
      return {part(0), part(1), part(2)};
    }
  };

  static double total(const Batch& terms) {
    const Batch::Each<double> lanes = terms.lanes();
    return std::accumulate(lanes.items.begin(), lanes.items.end(), 0.0);
  }

  /// Weighted sums of a quantity, and of its products with a vector across the front.
  struct Sums {
    double plain;
    Vector2 products;
  };

  /// Those sums while they grow, lane by lane.
  struct Terms {
    Batch plain = 0;
    Batch first = 0;
    Batch second = 0;

    [[gnu::always_inline]] void add(const Batch& weighted, const Batch& x, const Batch& y) {
      plain += weighted;
      first += weighted * x;
      second += weighted * y;
    }
    [[nodiscard]] Sums sums() const { return {total(plain), {total(first), total(second)}}; }
  };

  /// Fits the curvature by which the neighbors' directions diverge more than the sphere's do.
  class Fanning {
   public:
    /// (x, y) is the offset from the ray.
    [[gnu::always_inline]] void add(const Batch& weight, const Batch& x, const Batch& y,
                                    const Batch& turn_x, const Batch& turn_y) {
      offsets_.add(weight, x, y);
      turns_.add(weight, turn_x, turn_y);
      squares_ += weight * ((x * x) + (y * y));
      products_ += weight * ((turn_x * x) + (turn_y * y));
    }

    [[nodiscard]] double curvature(double stiffness) const {
      const auto [weight, offset] = offsets_.sums();
      return weight > 0 ? ((turns_.sums().products.dot(offset) / weight) - total(products_)) /
                              (total(squares_) - (offset.square() / weight) + (stiffness * weight))
                        : 0;
    }

   private:
    Terms offsets_;
    Terms turns_;
    Batch squares_ = 0;
    Batch products_ = 0;
  };

  /// The normal equations of a round. The factors are 1 and the two slopes of a neighbor's ray.
  struct Equations {
    Terms ones;
    Terms xs;
    Terms ys;
    Terms lags;
    Terms squares;
    Fanning fanning;
  };

  [[gnu::flatten]] Equations equations(const Wavefront& front, const Upwind& leader,
                                       const Vector3& first, const Vector3& second) {
    Equations sums;
    Batch detour = infinity<double>;
    const Vector3 center = front.radius * front.direction;
    const double narrowing = narrowness / (reach_ * reach_);
    const double speed = 1 / potential_;
    for (Index start = 0; start < neighbors_.size(); start += Batch::size) {
      Lanes some;
      for (Index lane = 0; lane < Batch::size; ++lane) {
        some.each[lane] = &neighbors_[std::min(start + lane, neighbors_.size() - 1)];
      }
      const Batch places = Batch::lane_numbers() + static_cast<double>(start);
      const Mask is_leader = equal(places, static_cast<double>(&leader - neighbors_.data()));
      const Mask is_plain = Mask::where([&](Index lane) { return some.each[lane]->is_plain; }) &
                            (places < static_cast<double>(neighbors_.size()));
      const Batch length = some.numbers(&Upwind::length);
      const Vectors heading = some.vectors(&Upwind::heading);
      const Batch cosine = heading.dot(front.direction);
      const Mask is_behind = is_plain & ((0 < cosine) | is_leader);

      const Vectors outward{center[0] - (length * heading.x), center[1] - (length * heading.y),
                            center[2] - (length * heading.z)};
      const Batch radius = sqrt(outward.dot(outward));
      const Batch advance = front.radius - radius;
      detour = min(detour, select(is_behind & (Upwind::long_share * reach_ < length),
                                  length - advance, infinity<double>));
      // How much later than the model this neighbor says that the front is, as a length. Another
      // front can only make a neighbor earlier, so one that is later always counts.
      const Batch value = some.numbers([](const Upwind& one) { return one.front->value; });
      const Batch mean = (potential_ + some.numbers(&Upwind::potential)) * 0.5;
      const Batch lag = (value - front.value + (advance * mean)) * speed;
      const Vectors direction = some.vectors(&Upwind::direction);
      const Batch least_cosine =
          some.numbers([&](const Upwind& one) { return one.least_cosine(front.source); });
      const Mask is_own = is_behind & (least_cosine * radius < outward.dot(direction));
      const Mask counts = is_behind & ((0 <= lag) | is_own | is_leader);

      // Those near the ray count most, as the model's error grows with the square of the offset.
      const Batch x = (length * heading.dot(first)) & counts;
      const Batch y = (length * heading.dot(second)) & counts;
      const Batch square = (x * x) + (y * y);
      const Batch damping = 1 + (narrowing * square);
      const Batch weight =
          ((least_weight + (cosine * cosine)) / (damping * damping * damping)) & counts;
      const Batch leverage = (front.radius / max(radius, least_radius * front.radius)) & counts;
      const Batch slope_x = x * leverage;
      const Batch slope_y = y * leverage;
      sums.ones.add(weight, slope_x, slope_y);
      sums.xs.add(weight * slope_x, slope_x, slope_y);
      sums.ys.add(weight * slope_y, slope_x, slope_y);
      sums.lags.add(weight * (lag & counts), slope_x, slope_y);
      sums.squares.add(weight * square, slope_x, slope_y);
      // Across the front, the sphere's own direction is minus the offset over the radius.
      const Batch curvature = 1 / radius;
      sums.fanning.add(weight & is_own, x, y, (direction.dot(first) + (x * curvature)) & is_own,
                       (direction.dot(second) + (y * curvature)) & is_own);
    }
    least_detour_ = std::ranges::min(detour.lanes().items);
    return sums;
  }

  /// Returns how far the direction has turned.
  double improve(Wavefront& front, const Upwind& leader) {
    const auto [first, second] = across(front.direction, frame_);
    const Equations all = equations(front, leader, first, second);
    const Sums ones = all.ones.sums();
    const Sums xs = all.xs.sums();
    const Sums ys = all.ys.sums();
    const Sums lags = all.lags.sums();
    const Sums squares = all.squares.sums();
    // Where the neighbors say little about the curvature or the direction, those stay.
    const double stiffness = relative_stiffness * reach_ * reach_;
    // In a volume one curvature stands for both principal ones, so its correction is halved.
    const double bend = all.fanning.curvature(stiffness) / (frame_.dimension == 3 ? 4 : 2);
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
