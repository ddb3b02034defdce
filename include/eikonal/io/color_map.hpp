#pragma once

#include <eikonal/core/types.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace eikonal {

/// The perceptually uniform viridis map over the range of some values, as `write_ply` colors them.
class ColorMap {
 public:
  /// The range runs from the least finite value to the greatest, and has a positive length.
  /// @param values A vector or a matrix of all the values that are to be colored.
  template <RealMatrix Values>
  explicit ColorMap(const Values& values) {
    for (const auto& plain = values.eval(); const double value : plain.reshaped()) {
      low_ = std::isfinite(value) ? std::min(low_, value) : low_;
      high_ = std::isfinite(value) ? std::max(high_, value) : high_;
    }
    if (low_ > high_) {
      low_ = high_ = 0;
    }
    if (high_ - low_ <= 1e-9 * std::abs(high_)) {
      high_ = low_ + std::max(1.0, std::abs(low_));
    }
  }

  [[nodiscard]] double low() const { return low_; }    ///< The value that gets the darkest color.
  [[nodiscard]] double high() const { return high_; }  ///< The value that gets the brightest.

  /// Red, green and blue in [0, 1].
  /// @param value It is clamped to the range. If it is not finite, the color is gray.
  Eigen::Array3f operator()(double value) const {
    // Evenly spaced samples of the map by van der Walt, Smith and Firing (CC0).
    static constexpr std::array<unsigned, 17> stops{
        0x440154, 0x48186a, 0x472d7b, 0x424086, 0x3b528b, 0x33638d, 0x2c728e, 0x26828e, 0x21918c,
        0x1fa088, 0x28ae80, 0x3fbc73, 0x5ec962, 0x84d44b, 0xaddc30, 0xd8e219, 0xfde725};
    if (!std::isfinite(value)) {
      return Eigen::Array3f::Constant(0.75F);
    }
    const double place = std::clamp((value - low_) / (high_ - low_), 0.0, 1.0) * (stops.size() - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
    const auto above = static_cast<float>(place - static_cast<double>(below));
    Eigen::Array3f color;
    for (unsigned shift = 24; float& channel : color) {
      shift -= 8;
      const auto at = [&](std::size_t k) {
        return static_cast<float>((stops[k] >> shift) & 255U) / 255;
      };
      channel = ((1 - above) * at(below)) + (above * at(below + 1));
    }
    return color;
  }

 private:
  double low_ = HUGE_VAL;
  double high_ = -HUGE_VAL;
};

}  // namespace eikonal
