#pragma once

#include <eikonal/points/detail/point_manifold.hpp>

#include <array>
#include <cmath>
#include <cstdint>

namespace eikonal::detail {

/// A front as it passes a node.
struct Wavefront {
  double value = infinity<double>;
  /// Where it is heading. It is 0 at a source.
  Vector3 direction{0, 0, 0};
  /// Of its curvature: in a uniform medium, how far it has come from its source or the last corner.
  double radius = 0;
  /// Counts through `boundary`, and on through `point_sources`.
  Node source = -1;
  /// For how many steps in a row it has come from outside the cone of a node's own neighbors.
  std::uint8_t strain = 0;
  bool has_met_crease = false;
};

/// A known neighbor, as the node at hand sees it.
struct Upwind {
  Index node;
  const Wavefront* front;
  Leg leg;
  /// P there, and the value along the edge from there.
  double potential;
  double arrival;
  bool is_plain;
  /// Whether a fit may yet start from it.
  bool may_lead = false;
  /// The front's direction there, carried to the end of the leg.
  Vector3 direction{0, 0, 0};

  /// Sets that, keeping its angle to the leg.
  void transport(const Frame& frame) {
    direction = front->direction;
    if (leg.crease.square() > 0) {
      direction =
          (direction.dot(leg.crease) * leg.crease) + (direction.dot(leg.before) * leg.after);
    } else if (leg.start != leg.end) {
      const double along = direction.dot(leg.start);
      const Vector3 aside = direction - (along * leg.start);
      const Vector3 kept = frame.project(aside);
      direction =
          (along * leg.end) + (aside.norm() * unit_or_zero(kept - (kept.dot(leg.end) * leg.end)));
    }
  }

  /// From the center of a sphere through the node at hand, to this neighbor.
  [[nodiscard]] Vector3 outward(const Wavefront& sphere) const {
    return (sphere.radius * sphere.direction) - (leg.length * leg.end);
  }

  /// Whether the front here is one from `source` that heads along `outward`, of length `radius`.
  [[nodiscard]] bool follows(Node source, const Vector3& outward, double radius) const {
    constexpr double same_source = 0.85;  // The cosine of 32°: beyond, it has come around a corner.
    constexpr double other_source = 0.995;  // Of 6°: the fronts of an extended Γ are one.
    return outward.dot(direction) > (front->source == source ? same_source : other_source) * radius;
  }

  /// Whether the edge is long enough, beside the others, for its heading to mean something.
  [[nodiscard]] bool is_long(double reach) const {
    constexpr double least_share = 0.3;  // Noise in the points turns a shorter one by too much.
    return leg.length > least_share * reach;
  }

  /// The front at the end of the edge, if it starts anew from this neighbor.
  [[nodiscard]] Wavefront along_edge() const {
    return {arrival, leg.end, leg.length, front->source};
  }

  /// The same if it goes on as a sphere, to a node with this frame and P. The radius times the
  /// speed grows by the speed, which is exact where that is linear.
  [[nodiscard]] Wavefront along_sphere(const Frame& frame, double there) const {
    const Vector3 ahead = (front->radius * direction) + (leg.length * leg.end);
    const double step = ahead.norm() - front->radius;
    const double ratio = potential > 0 ? there / potential : 1;
    return {front->value + (step * (potential + there) / 2), unit_or_zero(frame.project(ahead)),
            std::abs((front->radius * ratio) + (step * (1 + ratio) / 2)), front->source};
  }
};

/// Two directions across a front. Those that the frame does not have are 0.
inline std::array<Vector3, 2> across(const Vector3& direction, const Frame& frame) {
  if (frame.dimension < 3) {
    return {frame.dimension == 2 ? cross(frame.axis, direction) : Vector3(0, 0, 0), {0, 0, 0}};
  }
  return perpendiculars(direction);
}

}  // namespace eikonal::detail
