#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/numbers.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

namespace eikonal {

/// The result of `fit_order`: error ≈ constant · scale^order.
struct OrderFit {
  double order = 0;  ///< The slope of the line in a log-log plot.
  /// The lower end of the order's 95% confidence interval. The interval covers the scatter of the
  /// errors, and says nothing of how the order changes at smaller scales.
  double low = 0;
  double high = 0;      ///< The upper end of that interval.
  double constant = 0;  ///< The fitted error at a scale of 1.
};

namespace detail {

/// The t for which Student's distribution has 95% of its mass in [−t, t]. With t = √ν tan θ its
/// density is a power of cos θ, which is integrated by the midpoint rule.
inline double student_95(Index freedom) {
  constexpr int cells = 20'000;
  const double width = std::min(std::numbers::pi / 2, 8 / std::sqrt(freedom)) / cells;
  const auto mass = [&](int cell) { return std::pow(std::cos(width * (cell + 0.5)), freedom - 1); };
  double missing = 0;
  for (int cell = 0; cell < cells; ++cell) {
    missing += 0.95 * mass(cell);
  }
  int cell = 0;
  for (; mass(cell) < missing; ++cell) {
    missing -= mass(cell);
  }
  return std::sqrt(freedom) * std::tan(width * (cell + (missing / mass(cell))));
}

}  // namespace detail

/// The least-squares line through (log scale, log error). With two points the interval is infinite.
/// Throws `InvalidArgument` unless all values are positive and there are two different scales.
/// @param scales,errors One of each for every run.
inline OrderFit fit_order(const Numbers& scales, const Numbers& errors) {
  const Index count = scales.size();
  const double* const end = scales.data() + count;
  if (errors.size() != count ||
      std::adjacent_find(scales.data(), end, std::not_equal_to()) == end) {
    detail::refuse("there are ", count, " scales and ", errors.size(),
                   " errors; give as many of each, with two different scales");
  }
  for (Index i = 0; i < count; ++i) {
    detail::require_positive(detail::concat("scales[", i, "]"), scales[i]);
    detail::require_positive(detail::concat("errors[", i, "]"), errors[i]);
  }
  const auto mean = [&](const auto& term) {
    double sum = 0;
    for (Index i = 0; i < count; ++i) {
      sum += term(std::log(scales[i]), std::log(errors[i]));
    }
    return sum / static_cast<double>(count);
  };
  const double center = mean([](double x, double) { return x; });
  const double height = mean([](double, double y) { return y; });
  const double spread = mean([&](double x, double) { return std::pow(x - center, 2); });
  const double order =
      mean([&](double x, double y) { return (x - center) * (y - height); }) / spread;
  const double scatter =
      mean([&](double x, double y) { return std::pow(y - height - (order * (x - center)), 2); });
  const double margin = count == 2
                            ? detail::infinity<double>
                            : detail::student_95(count - 2) *
                                  std::sqrt(scatter / spread / static_cast<double>(count - 2));
  return {.order = order,
          .low = order - margin,
          .high = order + margin,
          .constant = std::exp(height - (order * center))};
}

}  // namespace eikonal
