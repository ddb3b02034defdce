#pragma once

#include <eikonal/core/buffer.hpp>
#include <eikonal/core/parallel.hpp>
#include <eikonal/spatial/nearest_neighbors.hpp>

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

struct TangentPlane {
  /// Of length 1, and of either sign.
  Eigen::Vector3d normal = Eigen::Vector3d::UnitZ();
  /// How far the nearest points scatter off the plane.
  double roughness = 0;
};

/// Fits a plane to a point and its nearest 8, 16, 32, … neighbors, and keeps the flattest. On a
/// clean surface that is the smallest set; noise, or points along scan lines, call for a larger.
inline TangentPlane fit_tangent_plane(const Matrix<double>& points, const NeighborTable& table,
                                      Index u) {
  constexpr double flat_enough = 0.01;  // A tenth as thick as it is wide.
  TangentPlane best;
  double least = infinity<double>;
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  Eigen::Matrix3d squares = Eigen::Matrix3d::Zero();
  for (Index count = 1; count <= table.cols() && least > flat_enough; ++count) {
    const Eigen::Vector3d offset =
        points.row(table(u, count - 1)).head<3>() - points.row(u).head<3>();
    sum += offset;
    squares += offset * offset.transpose();
    if (count == table.cols() || count == 8 || count == 16 || count == 32) {
      const auto size = static_cast<double>(count + 1);
      Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes;
      axes.computeDirect((squares - (sum * sum.transpose() / size)) / size);
      const Eigen::Vector3d spread = axes.eigenvalues().cwiseMax(1e-12 * axes.eigenvalues()[2]);
      if (const double thickness = spread[0] / spread[1]; thickness < least) {
        least = thickness;
        best = {axes.eigenvectors().col(0), std::sqrt(spread[0])};
      }
    }
  }
  return best;
}

}  // namespace eikonal::detail
