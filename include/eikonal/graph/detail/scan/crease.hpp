#pragma once

#include <eikonal/core/types.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <cmath>

namespace eikonal::detail {

/// The length of a smooth curve over its chord, given α², β² and αβ for the small angles at which
/// they meet. On an arc the two have the same sign.
inline double arc_over_chord(double first, double last, double product) {
  return 1 + (((2 * first) + (2 * last) + product) / 30);
}

/// The sine of 14°. Planes at a smaller angle are taken to bend smoothly into one another.
inline constexpr double crease_sine = 0.243;

/// Whether planes with these normals meet in a crease.
inline bool is_sharp(const Vector3& first, const Vector3& last) {
  const double cosine = first.dot(last);
  return cosine * cosine < 1 - (crease_sine * crease_sine);
}

/// The length of a chord as a path over the crease in which the planes at its ends meet; +∞ unless
/// that path is at most `longest` across the crease.
inline double length_over_crease(const Vector3& chord, const Vector3& first, const Vector3& last,
                                 double longest = infinity<double>) {
  const Vector3 crease = cross(first, last);
  const double sine = crease.norm();
  const double heights = std::abs(first.dot(chord)) + std::abs(last.dot(chord));
  return heights < longest * sine ? std::hypot(heights, crease.dot(chord)) / sine
                                  : infinity<double>;
}

/// The vector from the start of the path of `length_over_crease` to where it meets the crease.
inline Vector3 crossing_of_crease(const Vector3& chord, const Vector3& first, const Vector3& last) {
  const Vector3 crease = cross(first, last);
  const Vector3 across = cross(first, crease);
  const double before = std::abs(last.dot(chord));
  const double heights = before + std::abs(first.dot(chord));
  const double share = heights > 0 ? before / heights : 0.5;
  return (across * (last.dot(chord) / last.dot(across))) +
         (crease * (share * crease.dot(chord) / crease.square()));
}

}  // namespace eikonal::detail
