#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/kernels/detail/profile_survey.hpp>
#include <eikonal/kernels/kernel.hpp>

#include <algorithm>
#include <utility>

namespace eikonal {

/// Your own profile: `CustomKernel{[](double t) { return 1 - t * t; }, 1.0}`.
///
/// The function is called for t in [0, radius] only, and from several threads at once. Its
/// constants come from 4,097 samples and local refinement, which miss features narrower than that.
template <detail::ProfileFunction Function>
class CustomKernel {
 public:
  /// Throws `InvalidArgument` unless the profile is finite, non-negative, Lipschitz continuous on
  /// its support, and positive and not increasing near 0.
  /// @param function,radius The profile g, and the r_g > 0 beyond which it is taken to be 0.
  CustomKernel(Function function, double radius) : function_(std::move(function)) {
    detail::require_positive("the kernel's radius", radius);
    constants_ = detail::ProfileSurvey<Function>(function_, radius).constants();
  }

  /// g(t), which is 0 beyond the radius.
  /// @usual{t}
  double operator()(double t) const {
    return t <= constants_.radius ? std::max<double>(function_(t), 0) : 0;
  }

  /// The constants that the constructor measured.
  [[nodiscard]] const KernelConstants& constants() const { return constants_; }

 private:
  Function function_;
  KernelConstants constants_;
};

}  // namespace eikonal
