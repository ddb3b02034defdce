#pragma once

#include <eikonal/graph/detail/surface/tangent_planes.hpp>
#include <eikonal/spatial/detail/spread.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// The length along the surface of a chord, or +∞ if the chord leaves the surface. `spacing` is
/// that of the points. The chords to a point's nearest few are needed to carry the front through
/// rough places, and are given up only if they clearly lead to another sheet.
inline double surface_length(const Vector3& chord, const TangentPlane& from, const TangentPlane& to,
                             double spacing, bool is_needed) {
  const double length = chord.norm();
  if (length == 0) {
    return 0;
  }
  if (from.is_face() && to.is_face() && is_sharp(from.normal, to.normal)) {
    return length_over_crease(chord, from.normal, to.normal, 4 * spacing);
  }
  const auto leaves_sheet = [&](const TangentPlane& plane) {
    const double rise = std::abs(plane.layering.dot(chord));
    const double height = plane.is_flat() ? std::abs(plane.normal.dot(chord)) : 0;
    return rise > std::max(1.5 * spacing, 0.65 * length) ||
           height > std::max(1.5 * spacing, 0.85 * length);
  };
  if (leaves_sheet(from) || leaves_sheet(to)) {
    return infinity<double>;
  }
  const double alpha = from.normal.dot(chord) / length;
  const double beta = to.normal.dot(chord) / length * (from.normal.dot(to.normal) < 0 ? 1 : -1);
  const double noise = 2 * std::min(from.roughness, to.roughness) / length;
  // The sines of 20° and of 12°. The two angles differ where a chord steps to a parallel sheet.
  const bool is_tangent =
      std::max(std::abs(alpha), std::abs(beta)) <= 0.342 + noise &&
      std::abs(alpha - beta) / 2 <= std::max(0.208 + noise, 0.6 * spacing / length);
  const auto jumps = [&] {
    return from.is_flat() && to.is_flat() &&
           std::min(std::abs(alpha), std::abs(beta)) * length > 1.25 * spacing &&
           std::isinf(length_over_crease(chord, from.normal, to.normal, 3 * spacing));
  };
  return is_tangent || (is_needed && !jumps())
             ? length * arc_over_chord(alpha * alpha, beta * beta, alpha * beta)
             : infinity<double>;
}

}  // namespace eikonal::detail
