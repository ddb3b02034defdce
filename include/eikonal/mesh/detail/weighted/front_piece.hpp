#pragma once

#include <eikonal/mesh/detail/mesh_front.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// The front at a point of an edge.
struct EdgeSample {
  /// The radius of a front that counts as straight.
  static constexpr double straight = 1e6;

  Arrival arrival{};
  /// The front's radius of curvature: P ∫ ds / P along the ray, which is exact in a linear speed.
  float radius = 0;
  /// The triangle that the ray came through, or −1 if it came along the edge.
  Node face = -1;

  /// After a straight leg, with P at its two ends.
  [[nodiscard]] EdgeSample moved(double length, double from, double to, Node through) const {
    constexpr double least = 1e-9;
    const double spread = (radius / (from + least)) + (2 * length / (from + to + (2 * least)));
    return {{arrival.value + (length * (from + to) / 2), arrival.source, arrival.origin},
            static_cast<float>(std::min(spread * (to + least), straight)),
            through};
  }
};

/// The front between two samples of a side, as an arc of a circle.
class FrontPiece {
 public:
  FrontPiece() = default;

  /// The piece runs from x = `begin`, has P = `potentials` at its ends, and is to enter `face`. It
  /// is straight if its samples come from two sources. It is also straight if it turns back into
  /// the face that it came through, since it could otherwise sag lower on each pass.
  FrontPiece(const EdgeSample& first, const EdgeSample& second, double begin, double width,
             const Vector2& potentials, Node face)
      : first_(first),
        second_(second),
        begin_(begin),
        width_(width),
        potentials_(potentials),
        turns_back_(first.face == face || second.face == face) {
    const bool is_one_front = first.arrival.source == second.arrival.source && !turns_back_;
    const double wider = std::max(first.radius, second.radius);
    radius_ =
        is_one_front
            ? std::max({(first.radius + double{second.radius}) / 2, wider - (width / 2), width / 2})
            : EdgeSample::straight;
  }

  /// Whether the front came through the face that it is to enter.
  [[nodiscard]] bool turns_back() const { return turns_back_; }
  /// The cosine of the angle between the rays and the side.
  [[nodiscard]] double cosine() const { return slope(mean_potential()); }

  struct Crossing {
    double x;
    /// At the target.
    EdgeSample sample;
  };

  /// The best way through this piece to a point of the face beyond it.
  [[nodiscard]] Crossing toward(const Vector2& target, double potential, Node face) const {
    // The ray bends by Snell's law into the mean P of its next leg.
    const double bent = slope((mean_potential() + potential) / 2);
    const double x = begin_ + (width_ / 2) - (radius_ * bent);
    const double depth =
        std::sqrt(((radius_ * radius_) - (width_ * width_ / 4)) * (1 - (bent * bent)));
    const double aim = x + ((target[0] - x) * depth / (depth + target[1] + 1e-300));
    const double share = std::clamp((aim - begin_) / width_, 0.0, 1.0);
    const double foot = begin_ + (share * width_);
    return {foot, at(share).moved((target - Vector2(foot, 0)).norm(),
                                  mix(potentials_[0], potentials_[1], share), potential, face)};
  }

 private:
  static double mix(double a, double b, double share) { return a + (share * (b - a)); }

  [[nodiscard]] double mean_potential() const { return (potentials_[0] + potentials_[1]) / 2; }

  /// The cosine of the angle between the rays and the side, in a medium with this P.
  [[nodiscard]] double slope(double potential) const {
    const double rise = second_.arrival.value - first_.arrival.value;
    return std::clamp(rise / ((potential * width_) + 1e-300), -1.0, 1.0);
  }

  [[nodiscard]] EdgeSample at(double share) const {
    const double along = cosine();
    const double chord = radius_ + ((share - 0.5) * width_ * along);
    const double deficit = share * (1 - share) * width_ * width_ * (1 - (along * along));
    const double sag =
        deficit > 0 ? deficit / (chord + std::sqrt(std::max((chord * chord) - deficit, 0.0))) : 0;
    const EdgeSample& nearer = share < 0.5 ? first_ : second_;
    const double value = mix(first_.arrival.value, second_.arrival.value, share);
    return {{value - (sag * mean_potential()), nearer.arrival.source, nearer.arrival.origin},
            static_cast<float>(std::max(mix(first_.radius, second_.radius, share) - sag, 0.0))};
  }

  EdgeSample first_;
  EdgeSample second_;
  double begin_ = 0;
  double width_ = 0;
  Vector2 potentials_;
  bool turns_back_ = false;
  double radius_ = 0;
};

}  // namespace eikonal::detail
