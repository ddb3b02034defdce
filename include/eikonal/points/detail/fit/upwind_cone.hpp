#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/points/detail/fit/wavefront.hpp>

#include <algorithm>
#include <array>

namespace eikonal::detail {

/// The directions from which a front can reach a node: those between the points behind it.
///
/// A fit would happily continue a front whose rays come out of a hole. Held to this cone, it
/// creeps along the rim instead.
class UpwindCone {
 public:
  /// A direction, by its slopes across the front, and how far back the points lie.
  struct Slope {
    double x;
    double y;
    double length;

    [[nodiscard]] double dot(const Slope& other) const { return (x * other.x) + (y * other.y); }

    /// Whether it is the front's own direction, but for rounding.
    [[nodiscard]] bool is_straight() const {
      constexpr double squared_rounding = 1e-12;
      return !(dot(*this) > squared_rounding);
    }
  };

  /// Starts with the neighbors that have a plain edge, and for which `counts(neighbor)` holds.
  template <class Predicate>
  void reset(const Vector3& direction, const Frame& frame, const Buffer<Upwind>& neighbors,
             const Predicate& counts) {
    direction_ = direction;
    across_ = across(direction, frame);
    slopes_.resize(neighbors.size());
    // Each slope is written, and overwritten if it does not count, to avoid a branch.
    Slope* next = slopes_.data();
    for (const Upwind& neighbor : neighbors) {
      const double ahead = neighbor.heading.dot(direction);
      *next = slope_of(neighbor.heading, ahead, neighbor.length);
      next += Index{neighbor.is_plain} & Index{ahead > least_cosine} & Index{counts(neighbor)};
    }
    slopes_.resize(next - slopes_.data());
  }

  /// Takes in a point from which a step of this heading and length leads to the node.
  void add(const Vector3& heading, double length) {
    if (const double ahead = heading.dot(direction_); ahead > least_cosine) {
      slopes_.push_back(slope_of(heading, ahead, length));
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
      const Slope next = furthest_against(best);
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
  /// A point more than 53° off the ray does not count. Otherwise the points on the rim of a hole
  /// would enclose a ray that comes out of the hole.
  static constexpr double least_cosine = 0.6;
  /// The search ends when a round gains less than this share. It seldom takes more than three.
  static constexpr double least_progress = 1e-9;
  static constexpr int most_rounds = 16;

  /// `ahead` is the part of the heading along the front's direction.
  [[nodiscard]] Slope slope_of(const Vector3& heading, double ahead, double length) const {
    const double scale = 1 / ahead;
    return {scale * heading.dot(across_[0]), scale * heading.dot(across_[1]), length};
  }

  [[nodiscard]] const Slope& furthest_against(const Slope& slope) const {
    Index found = 0;
    double least = infinity<double>;
    for (Index k = 0; k < slopes_.size(); ++k) {
      const double product = slopes_[k].dot(slope);
      found += (k - found) * Index{product < least};
      least = std::min(least, product);
    }
    return slopes_[found];
  }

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
