#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <cmath>
#include <numbers>

namespace eikonal {

/// error ≈ constant · scale^order.
struct OrderFit {
  double order = 0;
  /// The 95% confidence interval of the order. It covers the scatter of the errors, and says
  /// nothing of how the order changes at smaller scales.
  double low = 0;
  double high = 0;
  double constant = 0;
};

namespace detail {

/// The t for which Student's distribution has 95% of its mass in [−t, t]. With t = √ν tan θ its
/// density is a power of cos θ, which is integrated by the midpoint rule.
inline double student_95(Index freedom) {
  constexpr Index cells = 20'000;
  const double width = std::min(std::numbers::pi / 2, 8 / std::sqrt(freedom)) / cells;
  const Eigen::ArrayXd mass = (Eigen::ArrayXd::LinSpaced(cells, 0.5, cells - 0.5) * width)
                                  .cos()
                                  .pow(static_cast<double>(freedom - 1));
  double missing = 0.95 * mass.sum();
  Index cell = 0;
  for (; mass[cell] < missing; ++cell) {
    missing -= mass[cell];
  }
  return std::sqrt(freedom) *
         std::tan(width * (static_cast<double>(cell) + (missing / mass[cell])));
}

}  // namespace detail

/// The least-squares line through (log scale, log error). With two points the interval is infinite.
/// Throws `InvalidArgument` unless all values are positive and there are two different scales.
inline OrderFit fit_order(const Eigen::VectorXd& scales, const Eigen::VectorXd& errors) {
  if (scales.size() != errors.size() || scales.size() < 2 ||
      scales.minCoeff() == scales.maxCoeff()) {
    detail::refuse("there are ", scales.size(), " scales and ", errors.size(),
                   " errors; give as many of each, with two different scales");
  }
  for (Index i = 0; i < scales.size(); ++i) {
    detail::require_positive(detail::concat("scales[", i, "]"), scales[i]);
    detail::require_positive(detail::concat("errors[", i, "]"), errors[i]);
  }
  const Eigen::ArrayXd x = scales.array().log() - scales.array().log().mean();
  const Eigen::ArrayXd y = errors.array().log() - errors.array().log().mean();
  const double order = (x * y).sum() / x.square().sum();
  const Index freedom = x.size() - 2;
  const double margin = freedom == 0
                            ? detail::infinity<double>
                            : detail::student_95(freedom) *
                                  std::sqrt((y - (order * x)).square().sum() /
                                            static_cast<double>(freedom) / x.square().sum());
  return {.order = order,
          .low = order - margin,
          .high = order + margin,
          .constant = std::exp((errors.array().log() - (order * scales.array().log())).mean())};
}

}  // namespace eikonal
