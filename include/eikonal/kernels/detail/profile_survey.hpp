#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/kernels/kernel.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <type_traits>

namespace eikonal::detail {

/// A callable from `double` to a number.
template <class T>
concept ProfileFunction =
    std::copy_constructible<T> && std::is_invocable_r_v<double, const T&, double>;

/// Measures a profile g on [0, radius] from evenly spaced samples, refined where it matters.
template <ProfileFunction Function>
class ProfileSurvey {
 public:
  ProfileSurvey(const Function& function, double radius) : function_(function), radius_(radius) {}

  [[nodiscard]] KernelConstants constants() const {
    const double maximum = supremum([&](double t) { return g(t); });
    const double core = core_radius(maximum);
    double lipschitz = 0;
    for (int i = 0; i < cells; ++i) {
      lipschitz = std::max(lipschitz, steepest_slope(at(i), at(i + 1), maximum));
    }
    return {.radius = radius_,
            .normalization = supremum([&](double t) { return t * g(t); }),
            .maximum = maximum,
            .core_radius = core,
            .core_value = g(core),
            .lipschitz = lipschitz};
  }

 private:
  static constexpr int cells = 4096;

  [[nodiscard]] double at(int i) const { return radius_ * i / cells; }

  [[nodiscard]] double g(double t) const {
    const double value = function_(t);
    if (!std::isfinite(value) || value < -noise_) {
      refuse("the kernel profile is ", value, " at t = ", t, "; it must be finite and at least 0");
    }
    return std::max(value, 0.0);
  }

  /// The best sample, then a search that halves its reach around the best point so far.
  template <class Objective>
  [[nodiscard]] double supremum(const Objective& objective) const {
    double place = 0;
    double best = objective(place);
    const auto consider = [&](double t) {
      if (const double value = objective(t); value > best) {
        best = value;
        place = t;
      }
    };
    for (int i = 1; i <= cells; ++i) {
      consider(at(i));
    }
    for (int halvings = 1; halvings <= 42; ++halvings) {
      const double reach = std::ldexp(at(1), -halvings);
      const double center = place;
      consider(std::max(center - reach, 0.0));
      consider(std::min(center + reach, radius_));
    }
    return best;
  }

  /// The end of the stretch on which g does not increase, but at most half the support.
  [[nodiscard]] double core_radius(double maximum) const {
    if (g(at(1)) == 0) {
      refuse("the kernel profile is 0 at t = ", at(1), "; it must be positive near 0");
    }
    const double rounding = 4 * machine_epsilon<double> * maximum;
    int end = 0;
    while (end < cells && g(at(end + 1)) > 0 && g(at(end + 1)) <= g(at(end)) + rounding) {
      ++end;
    }
    if (end == 0) {
      refuse("the kernel profile rises from ", g(0), " at t = 0 to ", g(at(1)), " at t = ", at(1),
             "; it must not increase near 0");
    }
    const bool support_ends = end < cells && g(at(end + 1)) == 0;
    return std::min(radius_ / 2, support_ends ? at(end + 1) / 2 : at(end));
  }

  /// The steepest slope in [low, high], by bisection toward the steeper half. The slope of a
  /// Lipschitz profile converges, and a profile whose slope keeps growing is refused.
  [[nodiscard]] double steepest_slope(double low, double high, double maximum) const {
    double settled = 0;
    double g_low = g(low);
    double g_high = g(high);
    for (int halvings = 1; halvings <= 20; ++halvings) {
      const double middle = (low + high) / 2;
      const double g_middle = g(middle);
      // A drop to 0 is the edge of the support, where a jump is allowed.
      const bool at_edge = g_low == 0 || g_high == 0;
      const bool left = at_edge ? (g_low == 0) != (g_middle == 0)
                                : std::abs(g_middle - g_low) >= std::abs(g_high - g_middle);
      (left ? high : low) = middle;
      (left ? g_high : g_low) = g_middle;
      if (halvings == 10) {
        settled = slope_on_support(low, high);
      }
    }
    const double slope = slope_on_support(low, high);
    if (slope > 8 * settled && slope * (high - low) > 1e-6 * maximum) {
      refuse("the kernel profile jumps or turns vertical near t = ", low,
             "; it must be Lipschitz continuous on its support");
    }
    return settled;
  }

  /// The slope over [low, high], or over the interval next to it if the support ends inside.
  [[nodiscard]] double slope_on_support(double low, double high) const {
    const double width = high - low;
    if (g(high) == 0) {
      return std::abs(g(low) - g(std::max(low - width, 0.0))) / width;
    }
    if (g(low) == 0) {
      return std::abs(g(std::min(high + width, radius_)) - g(high)) / width;
    }
    return std::abs(g(high) - g(low)) / width;
  }

  const Function& function_;
  double radius_;
  /// A polynomial may round to just under 0 near its root.
  double noise_ = 1e-12 * std::abs(static_cast<double>(function_(0.0)));
};

}  // namespace eikonal::detail
