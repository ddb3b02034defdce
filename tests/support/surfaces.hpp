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

/// The points of a side × side lattice, row by row.
inline Eigen::MatrixXd lattice(Index side, double spacing, double origin = 0) {
  Eigen::MatrixXd points(side * side, 2);
  for (Index u = 0; u < side * side; ++u) {
    const Index row = u / side;
    const Index column = u % side;
    points.row(u) << origin + (spacing * static_cast<double>(row)),
        origin + (spacing * static_cast<double>(column));
  }
  return points;
}

/// The squares of that lattice, one a row.
inline Eigen::MatrixXi lattice_faces(int side) {
  Eigen::MatrixXi faces((side - 1) * (side - 1), 4);
  for (int face = 0; face < faces.rows(); ++face) {
    const int u = face + (face / (side - 1));
    faces.row(face) << u, u + 1, u + side + 1, u + side;
  }
  return faces;
}

/// Errors as shares of the largest exact distance.
inline Eigen::VectorXd relative_errors(const Eigen::VectorXd& distances,
                                       const Eigen::VectorXd& exact) {
  return (distances - exact).cwiseAbs() / exact.maxCoeff();
}

}  // namespace testing
