#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/pack.hpp>
#include <eikonal/kernels/kernel.hpp>
#include <eikonal/kernels/profiles.hpp>

#include <algorithm>
#include <concepts>

namespace eikonal::detail {

/// A profile that never rises is its own upper bound for all greater distances.
template <class T>
concept NonIncreasing = std::same_as<T, Indicator> || std::same_as<T, Tent> ||
                        std::same_as<T, Gaussian> || std::same_as<T, InverseDistance>;

/// A staircase that lies above g(s) for all s ≥ t, from samples and the Lipschitz constant.
class Envelope {
 public:
  template <Kernel Profile>
  Envelope(const Profile& kernel, const KernelConstants& constants) : constants_(constants) {
    const double width = constants_.radius / steps;
    double highest = kernel(constants_.radius);
    heights_[steps] = highest + (constants_.lipschitz * width);
    for (Index i = steps - 1; i >= 0; --i) {
      highest = std::max<double>(highest, kernel(width * static_cast<double>(i)));
      heights_[i] = highest + (constants_.lipschitz * width);
    }
  }

  double operator()(double t) const {
    return heights_[static_cast<Index>(t * steps / constants_.radius)];
  }

  /// The constants of the original profile, so that it and its envelope scale alike.
  [[nodiscard]] const KernelConstants& constants() const { return constants_; }

 private:
  static constexpr Index steps = 4096;

  KernelConstants constants_;
  Buffer<double> heights_{steps + 1};
};

template <Kernel Profile>
auto envelope_of(const Profile& kernel) {
  if constexpr (NonIncreasing<Profile>) {
    return kernel;
  } else {
    return Envelope(kernel, kernel.constants());
  }
}

}  // namespace eikonal::detail
