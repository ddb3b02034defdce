#pragma once

#include <eikonal/kernels/detail/envelope.hpp>
#include <eikonal/kernels/profiles.hpp>

#include <algorithm>
#include <concepts>

namespace eikonal::detail {

/// Tests g(t) · drop > slope for t < 1 on `Lanes`, from t² and without a root, for the built-in
/// profiles. It may pass an edge that is not steeper, but must fail none that is.
template <NonIncreasing Profile>
class SteepnessTest {
 public:
  explicit SteepnessTest([[maybe_unused]] const Profile& kernel) {
    if constexpr (std::same_as<Profile, Gaussian>) {
      // Rounded down, t² may be as low as −0.0021, and the series for exp x is over 1 below
      // x = −2.7. A narrower profile is tested as this wider one, which passes more edges.
      constexpr double largest_rate = 1000;
      parameter_ = static_cast<float>(std::min(0.5 / (kernel.sigma * kernel.sigma), largest_rate));
    } else if constexpr (std::same_as<Profile, InverseDistance>) {
      parameter_ = static_cast<float>(kernel.delta);
    }
  }

  /// No edge with a smaller drop passes, even where g is largest.
  [[nodiscard]] float least_drop(float slope) const {
    return std::same_as<Profile, InverseDistance> ? slope * parameter_ : slope;
  }

  /// The answer is the sign bit of `yes`.
  template <class Floats, class Ints>
  [[gnu::always_inline]] void operator()(const Floats& square, const Floats& drop,
                                         const Floats& slope, Ints& yes) const {
    if constexpr (std::same_as<Profile, Tent>) {
      const Floats deficit = slope - drop;
      yes = reinterpret_cast<Ints>(deficit) &
            reinterpret_cast<Ints>((square * drop * drop) - (deficit * deficit));
      return;
    }
    yes = reinterpret_cast<Ints>(square - 1);
    if constexpr (std::same_as<Profile, Indicator>) {
      yes &= reinterpret_cast<Ints>(slope - drop);
    } else if constexpr (std::same_as<Profile, InverseDistance>) {
      yes &= reinterpret_cast<Ints>((slope * parameter_) - drop) &
             reinterpret_cast<Ints>((slope * slope * square) - (drop * drop));
    } else {
      const Floats x = square * parameter_;  // The series is below exp x.
      const Floats series = 1 + (x * (1 + (x * (0.5F + (x * (0.16666F + (x * 0.04166F)))))));
      yes &= reinterpret_cast<Ints>((slope * series) - drop);
    }
  }

 private:
  float parameter_ = 0;
};

}  // namespace eikonal::detail
