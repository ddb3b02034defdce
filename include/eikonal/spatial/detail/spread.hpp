#pragma once

#include <eikonal/core/types.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

// The shape of a few points in space. It is written out, because every program that solves on a
// graph compiles it, and Eigen's eigensolver would add a second to each.

namespace eikonal::detail {

/// The principal axes of some points.
struct Spread {
  /// The rows of their covariance.
  std::array<Vector3, 3> rows;
  /// Its eigenvalues, in increasing order.
  std::array<double, 3> variances;

  [[nodiscard]] bool is_line() const {
    constexpr double line_variance = 0.02;  // A seventh as wide as it is long.
    return variances[1] <= line_variance * variances[2];
  }

  [[nodiscard]] Vector3 shortest() const { return axis(variances[0]); }
  [[nodiscard]] Vector3 longest() const { return axis(variances[2]); }

 private:
  /// An eigenvector is normal to the rows of the covariance less its eigenvalue.
  [[nodiscard]] Vector3 axis(double variance) const {
    std::array<Vector3, 3> shifted = rows;
    for (Index k = 0; Vector3 & row : shifted) {
      row[k++] -= variance;
    }
    Vector3 best(0, 0, 1);
    double largest = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const Vector3 normal = cross(shifted[k], shifted[(k + 1) % 3]);
      if (const double square = normal.square(); square > largest) {
        largest = square;
        best = normal * (1 / std::sqrt(square));
      }
    }
    return best;
  }
};

/// Sums over points, which should lie around the origin.
class Moments {
 public:
  void add(const Vector3& x) {
    ++count_;
    sum_ += x;
    squares_[0] += x[0] * x;
    squares_[1] += x[1] * x;
    squares_[2] += x[2] * x;
  }

  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] Vector3 mean() const { return sum_ * (1 / count_); }

  /// The roots of the characteristic cubic, by Viète's cosines.
  [[nodiscard]] Spread spread() const {
    Spread result{};
    const Vector3 center = mean();
    for (std::size_t k = 0; k < 3; ++k) {
      result.rows[k] = (squares_[k] * (1 / count_)) - (center[static_cast<Index>(k)] * center);
    }
    auto [a, b, c] = result.rows;
    const double middle = (a[0] + b[1] + c[2]) / 3;
    a[0] -= middle;
    b[1] -= middle;
    c[2] -= middle;
    const double size = std::sqrt((a.square() + b.square() + c.square()) / 6);
    const double cosine = size > 0 ? a.dot(cross(b, c)) / size / size / size / 2 : 0;
    const double angle = std::acos(std::clamp(cosine, -1.0, 1.0)) / 3;
    const double most = middle + (2 * size * std::cos(angle));
    const double least = middle + (2 * size * std::cos(angle + (2 * std::numbers::pi / 3)));
    result.variances = {std::max(least, 0.0), std::max((3 * middle) - most - least, 0.0), most};
    return result;
  }

 private:
  double count_ = 0;
  Vector3 sum_{0, 0, 0};
  std::array<Vector3, 3> squares_{sum_, sum_, sum_};
};

}  // namespace eikonal::detail
