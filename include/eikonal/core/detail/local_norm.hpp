#pragma once

#include <eikonal/core/detail/anisotropy.hpp>
#include <eikonal/core/detail/containers/buffer.hpp>

#include <cmath>
#include <utility>

namespace eikonal::detail {

/// What a step costs at one node. A step v takes the least t with P ‖v − t w‖_M ≤ t, and that is
///
///     t = P (√(vᵀ A v) + b · v),    λ = 1 − P² wᵀ M w,    b = −P M w / λ,    A = M / λ + b bᵀ
///
/// (Zermelo's problem as a norm of Randers). Each thread needs its own.
class LocalNorm {
 public:
  /// Our axis k is the caller's `axis`, in steps of `unit`.
  struct Coordinate {
    Index axis;
    double unit;
  };

  LocalNorm(const Anisotropy& fields, Buffer<Coordinate> coordinates)
      : fields_(&fields),
        coordinates_(std::move(coordinates)),
        gram_(axes() * axes()),
        one_form_(axes(), 0) {}

  /// In the caller's coordinates.
  explicit LocalNorm(const Anisotropy& fields)
      : LocalNorm(fields, Buffer<Coordinate>(fields.axes())) {
    for (Index k = 0; k < axes(); ++k) {
      coordinates_[k] = {k, 1};
    }
  }

  /// Sets A and b to those of node u, which must not be an obstacle.
  void move_to(Index u, double potential) {
    const double share = fields_->drift_share(u, potential);
    stretch_ = 1 / (1 - (share * share));
    for (Index i = 0; i < axes() && fields_->has_drift(); ++i) {
      double push = 0;
      for (Index j = 0; j < fields_->axes(); ++j) {
        push += fields_->metric(u, coordinates_[i].axis, j) * fields_->drift(u, j);
      }
      one_form_[i] = -potential * push * stretch_ * coordinates_[i].unit;
    }
    double* entry = gram_.data();
    for (Index i = 0; const Coordinate& row : coordinates_) {
      for (Index j = 0; const Coordinate& column : coordinates_) {
        *entry++ = (fields_->metric(u, row.axis, column.axis) * row.unit * column.unit * stretch_) +
                   (one_form_[i] * one_form_[j++]);
      }
      ++i;
    }
  }

  [[nodiscard]] Index axes() const { return coordinates_.size(); }
  /// A, row by row.
  [[nodiscard]] const Buffer<double>& gram() const { return gram_; }

  /// b.
  [[nodiscard]] const Buffer<double>& one_form() const { return one_form_; }

  /// √(vᵀ A v), for any v with a subscript.
  [[nodiscard]] double even(const auto& v) const {
    double square = 0;
    for (Index i = 0; i < axes(); ++i) {
      for (Index j = 0; j < axes(); ++j) {
        square += static_cast<double>(v[i] * v[j]) * gram_[(i * axes()) + j];
      }
    }
    return std::sqrt(square);
  }

  /// b · v.
  [[nodiscard]] double odd(const auto& v) const {
    double sum = 0;
    for (Index k = 0; k < axes(); ++k) {
      sum += one_form_[k] * static_cast<double>(v[k]);
    }
    return sum;
  }

  /// t / P.
  [[nodiscard]] double length(const auto& v) const { return even(v) + odd(v); }

  /// ∂t / ∂P.
  [[nodiscard]] double rate(const auto& v) const {
    const double plain = even(v);
    return plain > 0 ? std::pow(plain + odd(v), 2) * stretch_ / plain : 0;
  }

 private:
  const Anisotropy* fields_;
  Buffer<Coordinate> coordinates_;
  Buffer<double> gram_;
  Buffer<double> one_form_;
  /// 1 / λ.
  double stretch_ = 1;
};

}  // namespace eikonal::detail
