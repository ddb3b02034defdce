#pragma once

#include <eikonal/grid/detail/axis.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace eikonal::detail {

/// The third differences, as shares of the cost, between which `roughness` rises from 0 to 1. A
/// jump makes one as large as itself, and a wave 30 cells long one of a hundredth of its height.
inline constexpr double smooth_up_to = 0.01;
inline constexpr double rough_from = 0.04;

/// How far the costs at four nodes in a row are from being samples of a smooth function: 0 if they
/// are, 1 at a jump or an obstacle, and continuous in between.
inline double roughness(double a, double b, double c, double d) {
  const double third = std::abs((d - a) - (3 * (c - b)));
  const double cost = std::min(b, c);
  if (!(third < rough_from * cost)) {
    return third == 0 ? 0 : 1;
  }
  return third <= smooth_up_to * cost
             ? 0
             : ((third / cost) - smooth_up_to) / (rough_from - smooth_up_to);
}

/// The derivatives of `roughness` by its four arguments, where it is neither 0 nor 1.
inline std::array<double, 4> roughness_slopes(double a, double b, double c, double d) {
  const double third = (d - a) - (3 * (c - b));
  const double cost = std::min(b, c);
  const double scale = std::copysign(1 / (cost * (rough_from - smooth_up_to)), third);
  std::array slopes{-scale, 3 * scale, -3 * scale, scale};
  slopes[b <= c ? 1 : 2] -= scale * third / cost;
  return slopes;
}

/// The indices of four nodes in a row around the step from `index` to the next. At an edge they
/// move inward, and on a shorter axis some repeat.
inline std::array<Index, 4> row_around(const Axis& axis, Index index) {
  const bool fits = !axis.periodic && axis.extent >= 4;
  Index next = fits ? std::clamp<Index>(index - 1, 0, axis.extent - 4) : index - 1;
  std::array<Index, 4> row{};
  for (Index& each : row) {
    each = axis.periodic ? axis.shifted(0, next) : std::clamp<Index>(next, 0, axis.extent - 1);
    ++next;
  }
  return row;
}

}  // namespace eikonal::detail
