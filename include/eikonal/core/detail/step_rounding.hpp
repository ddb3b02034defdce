#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/field.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>

namespace eikonal::detail {

/// Tells when the steps of a run are too short for its scalar type. A step adds about Δt P to each
/// value, and rounds the sum the same way each time, which changes the speed of the front.
class StepRounding {
 public:
  StepRounding() = default;

  template <Real Scalar>
  StepRounding(const Field<Scalar>& potential, const Field<Scalar>& initial)
      : resolution_(machine_epsilon<Scalar> / (2 * allowed_error)),
        potential_(largest_finite(potential.values())),
        initial_(largest_finite(initial.values())) {}

  /// Whether no value can have grown large enough to matter, after this time.
  [[nodiscard]] bool is_surely_fine(double step, double elapsed) const {
    return potential_ == 0 || resolves(step * potential_, initial_ + (potential_ * elapsed));
  }

  /// The median of the finite |values|. A few huge values do not harm the accuracy of the others.
  template <Real Scalar>
  static double typical(const Vector<Scalar>& values) {
    Buffer<double> sizes;
    for (const Scalar value : values) {
      if (std::isfinite(value)) {
        sizes.push_back(std::abs(value));
      }
    }
    std::nth_element(sizes.begin(), sizes.begin() + (sizes.size() / 2), sizes.end());
    return sizes.empty() ? 0 : sizes[sizes.size() / 2];
  }

  /// Whether a step is resolved at values of this `size`. Values that fall fast, as from a high ψ,
  /// have a `change` that is far more than Δt P.
  [[nodiscard]] bool is_fine(double step, double change, double size) const {
    return potential_ == 0 || resolves(std::max(step * potential_, change), size);
  }

  template <Real Scalar>
  [[noreturn]] void refuse_step(double step, double size) const {
    refuse(
        "a time step of ", rounded(step), " adds at most ", rounded(step * potential_),
        " to values near ", rounded(size), ", too much of which is lost to rounding; ",
        std::same_as<Scalar, float> ? "use double, " : "",
        "subtract a constant from initial, or take longer steps (on a graph or a cloud, backward "
        "Euler allows any)");
  }

 private:
  /// The largest relative error of the front's speed. The actual error is usually under half of it.
  static constexpr double allowed_error = 0.05;

  [[nodiscard]] bool resolves(double gain, double size) const { return gain >= resolution_ * size; }

  double resolution_ = 0;
  double potential_ = 0;
  double initial_ = 0;
};

}  // namespace eikonal::detail
