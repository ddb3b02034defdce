#pragma once

#include <eikonal/core/types.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace eikonal::detail {

/// Red, green and blue in [0, 1].
inline Eigen::Array3f color_from_hex(unsigned rgb) {
  return Eigen::Array<unsigned, 3, 1>(rgb >> 16U, (rgb >> 8U) & 255U, rgb & 255U).cast<float>() /
         255;
}

/// The perceptually uniform viridis map, for t in [0, 1]. What is not finite is gray.
inline Eigen::Array3f viridis(double t) {
  // Evenly spaced samples of the map by van der Walt, Smith and Firing (CC0).
  static constexpr std::array<unsigned, 17> stops{
      0x440154, 0x48186a, 0x472d7b, 0x424086, 0x3b528b, 0x33638d, 0x2c728e, 0x26828e, 0x21918c,
      0x1fa088, 0x28ae80, 0x3fbc73, 0x5ec962, 0x84d44b, 0xaddc30, 0xd8e219, 0xfde725};
  if (!std::isfinite(t)) {
    return Eigen::Array3f::Constant(0.75F);
  }
  const double place = std::clamp(t, 0.0, 1.0) * (stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  const auto above = static_cast<float>(place - static_cast<double>(below));
  return ((1 - above) * color_from_hex(stops[below])) + (above * color_from_hex(stops[below + 1]));
}

/// The least and greatest finite value; an interval of positive length in any case.
inline std::pair<double, double> finite_range(const Eigen::Ref<const Eigen::ArrayXXd>& values) {
  const double low = values.isFinite().select(values, HUGE_VAL).minCoeff();
  const double high = values.isFinite().select(values, -HUGE_VAL).maxCoeff();
  if (low > high) {
    return {0, 1};
  }
  const bool flat = high - low <= 1e-9 * std::abs(high);
  return {low, flat ? low + std::max(1.0, std::abs(low)) : high};
}

}  // namespace eikonal::detail
