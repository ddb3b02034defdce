#pragma once

#include <eikonal/points/detail/leg.hpp>

#include <array>
#include <cmath>
#include <cstdint>

namespace eikonal::detail {

/// A front as it passes a node.
struct Wavefront {
  double value = infinity<double>;
  /// Where it is heading. It is 0 at a source.
  Vector3 direction{0, 0, 0};
  /// The radius of curvature: in a uniform medium, the distance from the source or the last corner.
  double radius = 0;
  /// The number of its source, as in `Sources`.
  Node source = -1;
  /// For how many steps in a row it has come from outside the cone of a node's own neighbors.
  std::uint8_t strain = 0;
  bool has_met_crease = false;
};

/// A known neighbor, as the node at hand sees it.
struct Upwind {
  Index node;
  const Wavefront* front;
  /// The length of the leg from the neighbor, and the leg's direction at its end.
  double length;
  Vector3 heading;
  /// The front's direction there, carried to the end of the leg.
  Vector3 direction;
  /// P there, and the value along the edge from there.
  double potential;
  double arrival;
  bool is_plain;
  /// Whether a fit may yet start from it.
  bool may_lead;

  /// Carries the direction along a smooth leg that sets out along `start`, to a node with this
  /// frame. It keeps its angle to the leg.
  void transport(const Vector3& start, const Frame& frame) {
    const double along = direction.dot(start);
    const Vector3 aside = direction - (along * start);
    const Vector3 kept = frame.project(aside);
    const Vector3 normal = kept - (kept.dot(heading) * heading);
    const double square = normal.square();
    direction =
        (along * heading) + (normal * (square > 0 ? std::sqrt(aside.square() / square) : 0));
  }

  /// From the center of a sphere through the node at hand, to this neighbor.
  [[nodiscard]] Vector3 outward(const Wavefront& sphere) const {
    return (sphere.radius * sphere.direction) - (length * heading);
  }

  /// The cosine of the widest angle at which this neighbor's front and a front from `source` count
  /// as the same front.
  [[nodiscard]] double least_cosine(Node source) const {
    constexpr double same_source = 0.85;    // Of 32°: beyond, it has come around a corner.
    constexpr double other_source = 0.995;  // Of 6°: the fronts of an extended Γ are one.
    return front->source == source ? same_source : other_source;
  }

  /// Whether this neighbor's front heads the way that `sphere` does at the neighbor.
  [[nodiscard]] bool is_aligned(const Wavefront& sphere) const {
    const Vector3 ray = outward(sphere);
    const double along = ray.dot(direction);
    const double least = least_cosine(sphere.source);
    return along * std::abs(along) > least * least * ray.square();
  }

  /// Whether this neighbor's front is a part of `sphere`.
  [[nodiscard]] bool follows(const Wavefront& sphere) const {
    return front->source == sphere.source && is_aligned(sphere);
  }

  /// The share of the typical length below which noise in the points turns an edge by too much.
  static constexpr double long_share = 0.3;

  /// Whether the edge is long enough, beside the others, for its heading to mean something.
  [[nodiscard]] bool is_long(double reach) const { return length > long_share * reach; }

  /// The front at the end of the edge, if it starts anew from this neighbor.
  [[nodiscard]] Wavefront along_edge() const { return {arrival, heading, length, front->source}; }

  /// The front at the end of the edge, if it goes on as a sphere, to a node with this frame and the
  /// potential `there`. Radius times speed grows by the integral of the speed along the ray, which
  /// is exact where the speed is linear.
  [[nodiscard]] Wavefront along_sphere(const Frame& frame, double there) const {
    const Vector3 ahead = (front->radius * direction) + (length * heading);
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
