#pragma once

#include "support/random.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace testing {

using Tetrahedra = Eigen::Matrix<Index, Eigen::Dynamic, 4>;

struct Volume {
  Eigen::MatrixXd points;
  Tetrahedra cells;

  /// One a row.
  [[nodiscard]] Eigen::MatrixXd centers() const {
    Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(cells.rows(), 3);
    for (const auto corners : cells.colwise()) {
      sum += points(corners, Eigen::indexing::all);
    }
    return sum / 4;
  }
};

/// Six for each cube of a lattice with so many vertices along each axis, in the order of a grid.
/// Neighboring cubes are mirror images, so that no diagonal is favored.
inline Tetrahedra lattice_tetrahedra(const std::array<Index, 3>& shape) {
  const std::array<Index, 3> strides{shape[1] * shape[2], shape[2], 1};
  Tetrahedra cells(6 * (shape[0] - 1) * (shape[1] - 1) * (shape[2] - 1), 4);
  for (Index t = 0; t < cells.rows();) {
    const Index cube = t / 6;
    const std::array<Index, 3> low{cube / (shape[2] - 1) / (shape[1] - 1),
                                   cube / (shape[2] - 1) % (shape[1] - 1), cube % (shape[2] - 1)};
    std::array<std::size_t, 3> axes{0, 1, 2};
    do {
      cells(t, 0) = 0;
      for (const std::size_t k : axes) {
        cells(t, 0) += (low.at(k) + (low.at(k) % 2)) * strides.at(k);
      }
      for (Index corner = 0; const std::size_t k : axes) {
        cells(t, corner + 1) = cells(t, corner) + ((low.at(k) % 2 == 0 ? 1 : -1) * strides.at(k));
        ++corner;
      }
      ++t;
    } while (std::ranges::next_permutation(axes).found);
  }
  return cells;
}

/// The unit cube, with the vertices inside it moved by up to `jitter` spacings. Those in its middle
/// plane z = ½, if it has one, stay in that plane.
inline Volume solid_cube(Index side, double jitter = 0.2) {
  Random random(side);
  Volume cube{Eigen::MatrixXd(side * side * side, 3), lattice_tetrahedra({side, side, side})};
  for (Index u = 0; u < cube.points.rows(); ++u) {
    for (Index k = 2, rest = u; k >= 0; --k, rest /= side) {
      const Index index = rest % side;
      const bool is_free = index > 0 && index < side - 1 && (k < 2 || 2 * index != side - 1);
      cube.points(u, k) =
          (static_cast<double>(index) + (is_free ? random.uniform(-jitter, jitter) : 0)) /
          static_cast<double>(side - 1);
    }
  }
  return cube;
}

/// Directions round the line x = −0.6, y = 0.5.
inline Eigen::MatrixXd circular_fibers(const Eigen::MatrixXd& points) {
  Eigen::MatrixXd directions(points.rows(), 3);
  directions << 0.5 - points.col(1).array(), points.col(0).array() + 0.6, 0 * points.col(2);
  return directions;
}

/// Where such fibers are `ratio` times as fast, times are the distances between these images.
inline Eigen::MatrixXd unrolled(Eigen::MatrixXd points, double ratio) {
  for (auto row : points.rowwise()) {
    const double radius = std::hypot(row[0] + 0.6, row[1] - 0.5);
    const double angle = std::atan2(row[1] - 0.5, row[0] + 0.6) / ratio;
    row.head(2) << radius * std::cos(angle), radius * std::sin(angle);
  }
  return points;
}

}  // namespace testing
