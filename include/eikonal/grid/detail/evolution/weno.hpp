#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace eikonal::detail {

/// The first-order derivative, from the upwind difference. Nothing comes in where it is not finite.
inline double upwind1(double difference) { return std::isfinite(difference) ? difference : 0; }

/// The second difference of f where it is the same across six differences, and convex. It falls to
/// 0 as they come to differ by a factor of 2.
inline double smooth_convexity(const std::array<double, 6>& differences) {
  double least = differences[1] - differences[0];
  double most = least;
  for (std::size_t k = 2; k < differences.size(); ++k) {
    least = std::min(least, differences[k] - differences[k - 1]);
    most = std::max(most, differences[k] - differences[k - 1]);
  }
  const bool is_whole =
      std::ranges::all_of(differences, [](double each) { return std::isfinite(each); });
  return is_whole ? std::max((2 * least) - most, 0.0) : 0;
}

/// Jiang and Peng's fifth-order WENO derivative, from the five differences that run from the third
/// node upwind to the second downwind. Differences beyond an edge or an obstacle are not finite.
/// Downwind, f is continued as a straight line there; upwind, the order falls to one.
inline double weno5(std::array<double, 5> differences) {
  if (!std::isfinite(differences[2]) || !std::isfinite(differences[1])) {
    return upwind1(differences[2]);
  }
  differences[0] = std::isfinite(differences[0]) ? differences[0] : differences[1];
  if (!std::isfinite(differences[3])) {
    differences[3] = differences[4] = differences[2];
  }
  differences[4] = std::isfinite(differences[4]) ? differences[4] : differences[3];
  double scale = 0;
  for (const double difference : differences) {
    scale = std::max(scale, std::abs(difference));
  }
  if (!std::isnormal(scale)) {
    return 0;
  }
  // Scaling makes the weights the same in any unit.
  const double unit = 1 / scale;
  const double a = differences[0] * unit;
  const double b = differences[1] * unit;
  const double c = differences[2] * unit;
  const double d = differences[3] * unit;
  const double e = differences[4] * unit;

  double sum = 0;
  double total = 0;
  const auto add = [&](double ideal, double estimate, double bend, double tilt) {
    const double roughness = 1e-6 + (13.0 / 12 * bend * bend) + (tilt * tilt / 4);
    const double weight = ideal / (roughness * roughness);
    sum += weight * estimate;
    total += weight;
  };
  add(0.1, (2 * a) - (7 * b) + (11 * c), a - (2 * b) + c, a - (4 * b) + (3 * c));
  add(0.6, -b + (5 * c) + (2 * d), b - (2 * c) + d, b - d);
  add(0.3, (2 * c) + (5 * d) - e, c - (2 * d) + e, (3 * c) - (4 * d) + e);
  return scale * sum / (6 * total);
}

}  // namespace eikonal::detail
