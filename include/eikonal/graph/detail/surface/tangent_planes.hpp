#pragma once

#include <eikonal/spatial/detail/nearest_neighbors.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

template <Real Scalar>
struct TangentPlane {
  /// Of length 1, and of either sign.
  Eigen::Vector3<Scalar> normal = Eigen::Vector3<Scalar>::UnitZ();
  /// How far the nearest points scatter off the plane.
  Scalar roughness = 0;

  /// Takes a row of the caller's normals instead, unless it is 0.
  void prefer(const Matrix<Scalar>& normals, Index row) {
    if (!normals.row(row).isZero(0)) {
      normal = normals.row(row).stableNormalized();
    }
  }
};

/// Fits a plane to a point and its nearest 8, 16, 32, … neighbors, and keeps the flattest. On a
/// clean surface that is the smallest set; noise, or points along scan lines, call for a larger.
template <Real Scalar>
TangentPlane<Scalar> fit_tangent_plane(const Matrix<Scalar>& points, const NeighborTable& table,
                                       Index u) {
  constexpr double flat_enough = 0.01;  // A tenth as thick as it is wide.
  TangentPlane<Scalar> best;
  double least = infinity<double>;
  Eigen::Vector3<Scalar> sum = Eigen::Vector3<Scalar>::Zero();
  Eigen::Matrix3<Scalar> squares = Eigen::Matrix3<Scalar>::Zero();
  for (Index count = 1; count <= table.cols() && least > flat_enough; ++count) {
    const Eigen::Vector3<Scalar> chord = offset(points, u, table(u, count - 1));
    sum += chord;
    squares += chord * chord.transpose();
    if (count == table.cols() || count == 8 || count == 16 || count == 32) {
      const auto size = static_cast<Scalar>(count + 1);
      Eigen::SelfAdjointEigenSolver<Eigen::Matrix3<Scalar>> axes;
      axes.computeDirect((squares - (sum * sum.transpose() / size)) / size);
      const Eigen::Vector3<Scalar> spread =
          axes.eigenvalues().cwiseMax(1e-12 * axes.eigenvalues()[2]);
      if (const double thickness = spread[0] / spread[1]; thickness < least) {
        least = thickness;
        best = {axes.eigenvectors().col(0), std::sqrt(spread[0])};
      }
    }
  }
  return best;
}

/// The length along the surface of a chord, or +∞ if the chord leaves the surface.
///
/// A curve that meets its chord at the angles α and β is longer by (2α² + 2β² + αβ) / 30.
template <Real Scalar>
double surface_length(const Eigen::Vector3<Scalar>& chord, const TangentPlane<Scalar>& from,
                      const TangentPlane<Scalar>& to, bool is_needed) {
  constexpr double steepest = 0.342;  // The sine of 20°.
  const double length = chord.norm();
  const double alpha = from.normal.dot(chord) / length;
  const double beta = to.normal.dot(chord) / length * (from.normal.dot(to.normal) < 0 ? 1 : -1);
  if (!is_needed && std::max(std::abs(alpha), std::abs(beta)) >
                        steepest + (2 * std::min(from.roughness, to.roughness) / length)) {
    return infinity<double>;
  }
  return length * (1 + (((2 * alpha * alpha) + (2 * beta * beta) + (alpha * beta)) / 30));
}

}  // namespace eikonal::detail
