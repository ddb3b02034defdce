#pragma once

#include <eikonal/spatial/detail/small_vector.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace eikonal::detail {

/// The linear map under which Euclidean lengths, times `scale`, are those of a constant metric. It
/// is the metric's Cholesky factor divided by `scale`, which keeps coordinates near their size.
class Stretch {
 public:
  Stretch() = default;

  /// From a positive definite matrix with up to three rows.
  Stretch(const double* gram, Index axes) {
    double largest = 0;
    for (Index k = 0; k < axes; ++k) {
      largest = std::max(largest, gram[k * (axes + 1)]);
    }
    scale_ = std::sqrt(largest);
    for (Index i = 0; i < axes; ++i) {
      for (Index j = i; j < axes; ++j) {
        double rest = gram[(i * axes) + j] / largest;
        for (Index k = 0; k < i; ++k) {
          rest -= row(k)[i] * row(k)[j];
        }
        rows_[static_cast<std::size_t>(i)][j] = j == i ? std::sqrt(rest) : rest / row(i)[i];
      }
    }
  }

  [[nodiscard]] double scale() const { return scale_; }

  Vector3 operator()(const Vector3& v) const {
    return {row(0).dot(v), row(1).dot(v), row(2).dot(v)};
  }

  /// The inverse map.
  [[nodiscard]] Vector3 back(const Vector3& image) const {
    Vector3 v(0, 0, 0);
    for (Index k = 2; k >= 0; --k) {
      v[k] = (image[k] - row(k).dot(v)) / row(k)[k];
    }
    return v;
  }

  /// What becomes of the normal of a plane.
  [[nodiscard]] Vector3 normal(Vector3 v) const {
    Vector3 image(0, 0, 0);
    for (Index k = 0; k < 3; ++k) {
      image[k] = v[k] / row(k)[k];
      v -= image[k] * row(k);
    }
    return image;
  }

  friend bool operator==(const Stretch&, const Stretch&) = default;

 private:
  [[nodiscard]] const Vector3& row(Index k) const { return rows_[static_cast<std::size_t>(k)]; }

  std::array<Vector3, 3> rows_{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  double scale_ = 1;
};

}  // namespace eikonal::detail
