#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/points/detail/fit/wavefront.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace eikonal::detail {

/// The directions from which a front can reach a node: those between the points behind it.
///
/// A fit would happily continue a front whose rays come out of a hole. Held to this cone, it
/// creeps along the rim instead.
class UpwindCone {
 public:
  /// A direction, by its slopes across the front, and how far back the points lie.
  struct Slope {
    double x = 0;
    double y = 0;
    double length = 0;

    [[nodiscard]] double dot(const Slope& other) const { return (x * other.x) + (y * other.y); }

    /// Whether it is the front's own direction, but for rounding.
    [[nodiscard]] bool is_straight() const {
      constexpr double squared_rounding = 1e-12;
      return !(dot(*this) > squared_rounding);
    }
  };

  void reset(const Vector3& direction, const Frame& frame) {
    direction_ = direction;
    across_ = across(direction, frame);
    slopes_.clear();
  }

  /// Takes in a point from which a step of this heading and length leads to the node.
  void add(const Vector3& heading, double length) {
    if (const double ahead = heading.dot(direction_); ahead > least_cosine) {
      const double scale = 1 / ahead;
      slopes_.push_back({scale * heading.dot(across_[0]), scale * heading.dot(across_[1]), length});
    }
  }

  /// The direction in the cone that is nearest to the front's, by Gilbert's method with the
  /// triangles of Johnson and Keerthi. With no points it is infinitely steep.
  [[nodiscard]] Slope nearest() const {
    if (slopes_.empty()) {
      return {infinity<double>, 0, 0};
    }
    Slope first = slopes_[0];
    Slope second = first;
    Slope best = first;
    for (int round = 0; round < most_rounds && !best.is_straight(); ++round) {
      const Slope next = *std::min_element(slopes_.begin(), slopes_.end(), [&](auto& a, auto& b) {
        return a.dot(best) < b.dot(best);
      });
      if (next.dot(best) >= (1 - least_progress) * best.dot(best)) {
        break;
      }
      if (turn(first, next) * turn(next, second) > 0 &&
          turn(next, second) * turn(second, first) > 0) {
        return {};
      }
      const Slope one = nearest_between(first, next);
      const Slope other = nearest_between(second, next);
      const bool keeps_first = one.dot(one) < other.dot(other);
      best = keeps_first ? one : other;
      (keeps_first ? second : first) = next;
    }
    return best;
  }

  [[nodiscard]] Vector3 direction_of(const Slope& slope) const {
    return unit_or_zero(direction_ + (slope.x * across_[0]) + (slope.y * across_[1]));
  }

 private:
  /// A point more than 53° off the ray does not count, or a rim would surround the ray out of its
  /// own hole.
  static constexpr double least_cosine = 0.6;
  /// The search ends when a round gains less than this share. It seldom takes more than three.
  static constexpr double least_progress = 1e-9;
  static constexpr int most_rounds = 16;

  static double turn(const Slope& a, const Slope& b) { return (a.x * b.y) - (a.y * b.x); }

  static Slope nearest_between(const Slope& a, const Slope& b) {
    const Slope step{b.x - a.x, b.y - a.y, b.length - a.length};
    const double t = step.dot(step) > 0 ? std::clamp(-a.dot(step) / step.dot(step), 0.0, 1.0) : 0;
    return {a.x + (t * step.x), a.y + (t * step.y), a.length + (t * step.length)};
  }

  Vector3 direction_{0, 0, 0};
  std::array<Vector3, 2> across_{direction_, direction_};
  Buffer<Slope> slopes_;
};

}  // namespace eikonal::detail
