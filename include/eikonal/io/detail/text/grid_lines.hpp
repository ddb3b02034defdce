#pragma once

#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace eikonal::detail {

/// The evenly spaced grid lines on which the values of one coordinate lie. Lines may be empty.
struct GridLines {
  double origin = 0;
  double spacing = 1;
  double count = 1;

  /// `period` is 0 for none.
  GridLines(const Eigen::VectorXd& coordinates, double period) : period_(period) {
    std::vector<double> values(coordinates.begin(), coordinates.end());
    std::ranges::sort(values);
    constexpr double rounding = 1e-7;  // Of the range: single precision.
    const double same = rounding * (values.back() - values.front());
    values.erase(std::unique(values.begin(), values.end(),
                             [&](double a, double b) { return b - a <= same; }),
                 values.end());
    origin = values.front();
    std::vector<double> gaps;
    for (std::size_t k = 1; k < values.size(); ++k) {
      gaps.push_back(values[k] - values[k - 1]);
    }
    if (gaps.empty()) {
      return;
    }
    // Around a circle, the grid starts after the widest gap.
    const double least = std::ranges::min(gaps);
    const auto widest = std::ranges::max_element(gaps);
    if (const double seam = period - (values.back() - origin);
        seam > -same && *widest > seam + (least / 2) && *widest > 1.5 * least) {
      origin = *(values.begin() + (widest - gaps.begin()) + 1);
      *widest = seam;
      std::erase_if(gaps, [&](double gap) { return gap <= same; });
    }
    if (!gaps.empty()) {
      fit(gaps);
    }
  }

  /// The index of a value's line, or −1 if the value is further from it than rounding explains.
  [[nodiscard]] Index line_of(double value) const {
    constexpr double slack = 0.05;
    const double place = (value - origin + (value < origin ? period_ : 0)) / spacing;
    return std::abs(place - std::round(place)) <= slack ? std::llround(place) : -1;
  }

 private:
  /// The gaps are rounded, so the spacing is first taken as the mean of those that skip no line.
  void fit(const std::vector<double>& gaps) {
    const double least = std::ranges::min(gaps);
    double single_length = 0;
    double singles = 0;
    for (const double gap : gaps) {
      single_length += gap < 1.5 * least ? gap : 0;
      singles += gap < 1.5 * least ? 1 : 0;
    }
    long double range = 0;
    for (const double gap : gaps) {
      count += std::round(gap * singles / single_length);
      range += gap;
    }
    spacing = static_cast<double>(range) / (count - 1);
  }

  double period_;
};

}  // namespace eikonal::detail
