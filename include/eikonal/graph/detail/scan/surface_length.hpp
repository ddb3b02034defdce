#pragma once

#include <eikonal/graph/detail/scan/crease.hpp>
#include <eikonal/graph/detail/scan/tangent_planes.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// The length along the surface of a chord, or +∞ if the chord leaves the surface. `spacing` is
/// that of the points. The chords to a point's nearest few are needed to carry the front through
/// rough places, and are given up only if they clearly lead to another sheet.
inline double surface_length(const Vector3& chord, const TangentPlane& from, const TangentPlane& to,
                             double spacing, bool is_needed) {
  // In spacings. A chord that rises by less than the first stays on its sheet, however steep it is,
  // unless both of its ends are flat and it rises by more than the second.
  constexpr double sheet_gap = 1.5;
  constexpr double flat_sheet_gap = 1.25;
  // Two ends whose planes agree to this many spacings lie on one sheet.
  constexpr double step_height = 0.6;
  // The sines of 40° and 58°. A steeper chord leaves a stack of sheets, and a single flat one.
  constexpr double out_of_layers = 0.65;
  constexpr double out_of_plane = 0.85;
  // The sines of 20° and 12°: the most that a chord rises at either end of a smooth arc, and that
  // the two angles differ. They differ more where it steps to a parallel sheet.
  constexpr double steepest_tangent = 0.342;
  constexpr double most_asymmetry = 0.208;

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
    return rise > std::max(sheet_gap * spacing, out_of_layers * length) ||
           height > std::max(sheet_gap * spacing, out_of_plane * length);
  };
  if (leaves_sheet(from) || leaves_sheet(to)) {
    return infinity<double>;
  }
  const double alpha = from.normal.dot(chord) / length;
  const double beta = to.normal.dot(chord) / length * (from.normal.dot(to.normal) < 0 ? 1 : -1);
  const double noise = 2 * std::min(from.roughness, to.roughness) / length;
  const bool is_tangent = std::max(std::abs(alpha), std::abs(beta)) <= steepest_tangent + noise &&
                          std::abs(alpha - beta) / 2 <=
                              std::max(most_asymmetry + noise, step_height * spacing / length);
  const auto jumps = [&] {
    return from.is_flat() && to.is_flat() &&
           std::min(std::abs(alpha), std::abs(beta)) * length > flat_sheet_gap * spacing &&
           std::isinf(length_over_crease(chord, from.normal, to.normal, 3 * spacing));
  };
  return is_tangent || (is_needed && !jumps())
             ? length * arc_over_chord(alpha * alpha, beta * beta, alpha * beta)
             : infinity<double>;
}

}  // namespace eikonal::detail
