#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace eikonal::detail {

/// The periods of a flat torus, whose points lie from 0 up to the period along each axis that has
/// one. Two points are as far apart as their nearest images.
class Periods {
 public:
  /// No axis has one.
  Periods() = default;

  /// From the option `periods`: none, or one for each axis, with 0 for an axis that has none.
  Periods(const std::vector<double>& given, Index axes) {
    if (!given.empty() && std::ssize(given) != axes) {
      refuse("periods has ", given.size(), " values, but the points have ", axes,
             " coordinates; give one an axis, and 0 for none");
    }
    for (std::size_t k = 0; k < given.size(); ++k) {
      if (!std::isfinite(given[k]) || given[k] < 0) {
        refuse("periods[", k, "] is ", given[k], "; it must be finite and positive, or 0 for none");
      }
      lengths_.push_back(given[k] > 0 ? given[k] : infinity<double>);
      longest_ = std::max(longest_, given[k]);
    }
  }

  [[nodiscard]] bool any() const { return longest_ > 0; }
  [[nodiscard]] double longest() const { return longest_; }

  /// +∞ for an axis that has none.
  double operator[](Index axis) const {
    return any() ? lengths_[static_cast<std::size_t>(axis)] : infinity<double>;
  }

  [[nodiscard]] Periods in_unit(double unit) const {
    Periods result = *this;
    std::ranges::for_each(result.lengths_, [&](double& length) { length /= unit; });
    result.longest_ /= unit;
    return result;
  }

  /// The length along an axis of the shortest way that has this step's ends.
  [[nodiscard]] double shortest(double step, Index axis) const {
    return std::min(std::abs(step), (*this)[axis] - std::abs(step));
  }

  /// Moves the points into one period.
  template <Real Scalar>
  [[nodiscard]] Matrix<Scalar> wrapped(Matrix<Scalar> points) const {
    for (Index i = 0; i < points.size() && any(); ++i) {
      if (const double period = (*this)[i % points.cols()]; std::isfinite(period)) {
        const double rest = std::fmod(double{points.data()[i]}, period);
        const auto inside = static_cast<Scalar>(rest < 0 ? rest + period : rest);
        points.data()[i] = inside < period ? inside : 0;
      }
    }
    return points;
  }

 private:
  std::vector<double> lengths_;
  double longest_ = 0;
};

}  // namespace eikonal::detail
