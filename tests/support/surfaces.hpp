#pragma once

#include "support/random.hpp"

#include <numbers>

namespace testing {

/// Points on the unit sphere: uniform for a skew of 1, and crowding at one pole above that.
inline Eigen::MatrixXd sphere_points(Random& random, Index count, double skew = 1) {
  const Eigen::ArrayXd z = (2 * random.vector(count).array().pow(skew)) - 1;
  const Eigen::ArrayXd angle = random.vector(count, 0, 2 * std::numbers::pi);
  Eigen::MatrixXd points(count, 3);
  points << (1 - z.square()).sqrt() * angle.cos(), (1 - z.square()).sqrt() * angle.sin(), z;
  return points;
}

/// Errors as shares of the largest exact distance.
inline Eigen::VectorXd relative_errors(const Eigen::VectorXd& distances,
                                       const Eigen::VectorXd& exact) {
  return (distances - exact).cwiseAbs() / exact.maxCoeff();
}

}  // namespace testing
