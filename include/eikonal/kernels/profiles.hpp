#pragma once

#include <eikonal/core/detail/machine/pack.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/kernels/kernel.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal {

/// g(t) = 1 on [0, 1].
struct Indicator {
  /// g(t), which is 0 beyond 1.
  /// @usual{t}
  double operator()(double t) const { return t <= 1 ? 1 : 0; }

  /// C_g = 1 and sup g = 1, so the stability limit is ε.
  static KernelConstants constants() { return {.core_radius = 0.5}; }
};

/// g(t) = 1 − t on [0, 1].
struct Tent {
  /// g(t), which is 0 beyond 1.
  /// @usual{t}
  double operator()(double t) const { return t <= 1 ? 1 - t : 0; }

  /// C_g = 1/4 and sup g = 1, so the stability limit is ε / 4.
  static KernelConstants constants() {
    return {.normalization = 0.25, .core_radius = 0.5, .core_value = 0.5, .lipschitz = 1};
  }
};

/// g(t) = exp(−t² / 2σ²) on [0, 1].
struct Gaussian {
  double sigma = 0.5;  ///< σ > 0: the width, in units of ε.

  /// g(t), which is 0 beyond 1.
  /// @usual{t}
  double operator()(double t) const { return t <= 1 ? std::exp(-t * t / (2 * sigma * sigma)) : 0; }

  /// The constants for this σ. Throws `InvalidArgument` unless σ > 0.
  [[nodiscard]] KernelConstants constants() const {
    detail::require_positive("Gaussian::sigma", sigma);
    const double peak = std::min(sigma, 1.0);       // Of both t g(t) and |g'(t)|.
    const double core = std::min(0.5, 30 * sigma);  // Further out, g underflows.
    const double normalization = peak * (*this)(peak);
    return {.normalization = normalization,
            .core_radius = core,
            .core_value = (*this)(core),
            .lipschitz = normalization / (sigma * sigma)};
  }
};

/// g(t) = 1 / max(t, δ) on [0, 1]. Edges longer than δε cost exactly their length, which makes
/// this the most accurate profile for distances. Its stability limit is δε.
struct InverseDistance {
  double delta = 0.1;  ///< δ: the distance below which g is constant, in units of ε.

  /// g(t), which is 0 beyond 1.
  /// @usual{t}
  double operator()(double t) const { return t <= 1 ? 1 / std::max(t, delta) : 0; }

  /// The constants for this δ. Throws `InvalidArgument` unless 0 < δ < 1.
  [[nodiscard]] KernelConstants constants() const {
    if (!std::isfinite(delta) || delta <= 0 || delta >= 1) {
      detail::refuse("InverseDistance::delta is ", delta, "; it must be in (0, 1)");
    }
    return {.maximum = 1 / delta,
            .core_radius = 0.5,
            .core_value = (*this)(0.5),
            .lipschitz = 1 / (delta * delta)};
  }
};

namespace detail {

// g on a pack of t in [0, r_g]: in registers for the built-in profiles, else lane by lane.

template <Kernel Profile, Real Scalar>
Pack<Scalar> evaluate(const Profile& kernel, Pack<Scalar> t) {
  const double radius = kernel.constants().radius;  // In `float`, r_g may have been rounded up.
  const auto lanes = t.lanes();
  return Pack<Scalar>::generate([&](int lane) {
    return static_cast<Scalar>(kernel(std::min<double>(lanes.data()[lane], radius)));
  });
}

template <Real Scalar>
Pack<Scalar> evaluate(const Indicator& /*kernel*/, Pack<Scalar> /*t*/) {
  return Scalar{1};
}

template <Real Scalar>
Pack<Scalar> evaluate(const Tent& /*kernel*/, Pack<Scalar> t) {
  return Scalar{1} - t;
}

template <Real Scalar>
Pack<Scalar> evaluate(const Gaussian& kernel, Pack<Scalar> t) {
  return exp(t * t * static_cast<Scalar>(-0.5 / (kernel.sigma * kernel.sigma)));
}

template <Real Scalar>
Pack<Scalar> evaluate(const InverseDistance& kernel, Pack<Scalar> t) {
  return Scalar{1} / max(t, static_cast<Scalar>(kernel.delta));
}

}  // namespace detail
}  // namespace eikonal
