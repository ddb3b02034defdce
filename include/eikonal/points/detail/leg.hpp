#pragma once

#include <eikonal/graph/detail/scan/crease.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <cmath>

namespace eikonal::detail {

/// The directions in which one can move from a point.
struct Frame {
  /// The tangent of a curve, or the normal of a surface.
  Vector3 axis{0, 0, 1};
  Index dimension = 3;
  /// On a scan: the vector to the mean of the neighbors on the same face. For a point on a crease,
  /// nothing else tells on which side that face lies.
  Vector3 inward{0, 0, 0};

  [[nodiscard]] Vector3 project(const Vector3& v) const {
    const double part = dimension == 3 ? 0 : axis.dot(v);
    return dimension == 1 ? Vector3(part * axis) : Vector3(v - (part * axis));
  }
};

/// An edge as a path in the space that the points sample.
struct Leg {
  double length;
  /// Its direction at each end, of length 1, or 0 if it has none.
  Vector3 start;
  Vector3 end;
  /// The direction of a sharp crease that it crosses, or 0.
  Vector3 crease{0, 0, 0};
  /// The direction straight across that crease, before it and after it.
  Vector3 before{0, 0, 0};
  Vector3 after{0, 0, 0};

  /// A direction before the crease, as it goes on after it.
  [[nodiscard]] Vector3 over_crease(const Vector3& direction) const {
    return (direction.dot(crease) * crease) + (direction.dot(before) * after);
  }
};

inline double smooth_length(const Vector3& chord, const Frame& from, const Frame& to) {
  const double square = chord.square();
  const Vector3 first = chord - from.project(chord);
  const Vector3 last = chord - to.project(chord);
  return std::sqrt(square) *
         arc_over_chord(first.square() / square, last.square() / square, -first.dot(last) / square);
}

/// Whether an edge of this length, between planes at a sharp angle, was unfolded over their crease.
inline bool crosses_crease(const Vector3& chord, const Frame& from, const Frame& to, double arc) {
  // Normals are kept in `float`, and a blunt crease amplifies their rounding some ten times.
  constexpr double same_length = 2e-6;
  return std::abs(length_over_crease(chord, from.axis, to.axis) - arc) < same_length * arc;
}

/// Over a sharp crease, the chord says little. Unfolded, the leg runs to the crease and on from it.
inline Leg unfolded_leg(const Vector3& chord, const Frame& first, const Frame& last, double arc) {
  const Vector3 crease = unit_or_zero(cross(first.axis, last.axis));
  const double along = chord.dot(crease);
  const Vector3 between_faces = chord + last.inward - first.inward;
  const auto across = [&](const Frame& own, const Frame& other) {
    const Vector3 line = cross(own.axis, crease);
    return other.axis.dot(line) * other.axis.dot(between_faces) < 0 ? -1 * line : line;
  };
  const Vector3 before = across(first, last);
  const Vector3 after = across(last, first);
  const double over = std::sqrt(std::abs((arc * arc) - (along * along)));
  return {arc,
          unit_or_zero((along * crease) + (over * before)),
          unit_or_zero((along * crease) + (over * after)),
          crease,
          before,
          after};
}

/// The leg of length `arc` between points with these frames.
inline Leg curved_leg(const Vector3& chord, const Frame& first, const Frame& last, double arc) {
  if (first.dimension == 2 && last.dimension == 2 && is_sharp(first.axis, last.axis) &&
      crosses_crease(chord, first, last, arc)) {
    return unfolded_leg(chord, first, last, arc);
  }
  return {arc, unit_or_zero(first.project(chord)), unit_or_zero(last.project(chord))};
}

}  // namespace eikonal::detail
