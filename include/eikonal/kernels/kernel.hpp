#pragma once

#include <eikonal/core/error.hpp>

#include <concepts>

namespace eikonal {

/// The constants of a radial profile g that the weights and the convergence theorems use.
struct KernelConstants {
  double radius = 1;         ///< r_g: g vanishes beyond it.
  double normalization = 1;  ///< C_g = sup t g(t).
  double maximum = 1;        ///< sup g.
  double core_radius = 1;    ///< a: g does not increase on [0, a], and g(a) > 0.
  double core_value = 1;     ///< c_g = g(a).
  double lipschitz = 0;      ///< L_g, on the support of g.
};

/// A radial profile: `kernel(t)` is g(t) for t ≥ 0. Make your own with `CustomKernel`.
template <class T>
concept Kernel = std::copy_constructible<T> && requires(const T& kernel, double t) {
  { kernel(t) } -> std::convertible_to<double>;
  { kernel.constants() } -> std::convertible_to<KernelConstants>;  // Or wrap it in CustomKernel.
};

/// J_ε = g(distance / ε) / (ε C_g): the weight between two points. Throws `InvalidArgument` unless
/// ε > 0 and the distance is at least 0.
/// @usual{kernel,epsilon}
/// @param distance How far apart the points are.
template <Kernel Profile>
double scaled_kernel(const Profile& kernel, double epsilon, double distance) {
  detail::require_positive("epsilon", epsilon);
  if (!(distance >= 0)) {
    detail::refuse("distance is ", distance, "; it must be at least 0");
  }
  return kernel(distance / epsilon) / (epsilon * kernel.constants().normalization);
}

/// ε C_g / sup g: the longest step for which forward Euler is monotone on any set of points.
/// Throws `InvalidArgument` unless ε > 0.
/// @usual{kernel,epsilon}
template <Kernel Profile>
double stability_limit(const Profile& kernel, double epsilon) {
  detail::require_positive("epsilon", epsilon);
  const KernelConstants constants = kernel.constants();
  return epsilon * constants.normalization / constants.maximum;
}

}  // namespace eikonal
