#pragma once

#include <eikonal/core/types.hpp>

#include <cmath>
#include <cstdint>

namespace eikonal::detail {

/// Random numbers that are the same on every platform: SplitMix64, with one stream for each point,
/// so that threads need no order.
///
/// Draws use only operations that IEEE 754 defines exactly. That is why sums are written with
/// `std::fma`, which a compiler may not round in another way.
class RandomStream {
 public:
  RandomStream(std::uint64_t seed, Index stream)
      : state_(mix(mix(seed + step) + static_cast<std::uint64_t>(stream))) {}

  /// In (0, 1).
  double uniform() { return static_cast<double>((mix(state_ += step) >> 11U) | 1U) * 0x1p-53; }

  /// The ratio-of-uniforms method. The logarithm only accepts or rejects a draw, so its rounding
  /// does not enter the value.
  double normal() {
    while (true) {
      const double u = uniform();
      const double x = 1.7156 * (uniform() - 0.5) / u;
      if (x * x <= -4 * std::log(u)) {
        return x;
      }
    }
  }

  /// Uniform in the shell around 0 between the radii `inner` and 1, in the dimension of `point`.
  void in_shell(double inner, Eigen::VectorXd& point) {
    double squared = 0;
    for (double& coordinate : point) {
      coordinate = normal();
      squared = std::fma(coordinate, coordinate, squared);
    }
    const double hole = power(inner, point.size());
    const double scale =
        root(std::fma(uniform(), 1 - hole, hole), point.size()) / std::sqrt(squared);
    for (double& coordinate : point) {
      coordinate *= scale;
    }
  }

 private:
  static constexpr std::uint64_t step = 0x9e37'79b9'7f4a'7c15;

  static std::uint64_t mix(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30U)) * 0xbf58'476d'1ce4'e5b9;
    bits = (bits ^ (bits >> 27U)) * 0x94d0'49bb'1331'11eb;
    return bits ^ (bits >> 31U);
  }

  static double power(double base, Index exponent) {
    double result = 1;
    for (; exponent > 0; exponent /= 2) {
      result = exponent % 2 == 1 ? std::fma(result, base, 0.0) : result;
      base *= base;
    }
    return result;
  }

  /// The root of a value below 1, found bit by bit, since `std::pow` differs between libraries.
  static double root(double value, Index degree) {
    double result = 0;
    double bit = 1;
    for (int digit = 0; digit < 52; ++digit) {
      bit /= 2;
      result += power(result + bit, degree) <= value ? bit : 0;
    }
    return result;
  }

  std::uint64_t state_;
};

}  // namespace eikonal::detail
