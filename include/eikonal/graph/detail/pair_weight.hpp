#pragma once

#include <eikonal/core/detail/machine/pack.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/kernels/kernel.hpp>
#include <eikonal/kernels/profiles.hpp>
#include <eikonal/spatial/detail/periods.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <span>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// The closed ball of radius ε r_g, in a unit of length near that radius.
///
/// A distance that equals the radius to within the rounding of the coordinates counts as the
/// radius. So a lattice keeps all its neighbors at ε = spacing, even for a spacing such as 0.1.
template <Real Scalar>
struct Reach {
  double epsilon = 1;
  double unit = 1;
  Scalar squared_inner = 0;  ///< From here on a distance is the radius.
  Scalar squared_outer = 0;  ///< From here on it is out of reach.
};

/// `magnitude` is the largest coordinate of the whole cloud, so that all its parts round alike.
template <Real Scalar>
Reach<Scalar> make_reach(double magnitude, double epsilon, const KernelConstants& constants) {
  require_positive("epsilon", epsilon);
  const double radius = epsilon * constants.radius;

  const double weight = constants.maximum / (epsilon * constants.normalization);
  const double room = std::sqrt(double{std::numeric_limits<Scalar>::max()}) / 1024;
  if (!std::isnormal(radius) || magnitude / radius > room ||
      weight > std::numeric_limits<Scalar>::max() || weight < std::numeric_limits<Scalar>::min()) {
    refuse("epsilon is ", epsilon, " and coordinates reach ", magnitude,
           ", which overflows the scalar type; rescale the points, or use double");
  }
  const double unit = binary_unit(radius);
  const double slack = std::min(machine_epsilon<Scalar> * (4 + (2 * magnitude / radius)), 1e-3);
  const auto squared = [&](double factor) {
    return static_cast<Scalar>(std::pow(factor * radius / unit, 2));
  };
  return {.epsilon = epsilon,
          .unit = unit,
          .squared_inner = squared(1 - slack),
          .squared_outer = squared(1 + slack)};
}

/// Wraps checked points into the `periods` of a builder's options, and gives the kernel's reach
/// among them.
template <Real Scalar>
Reach<Scalar> wrap_for_kernel(Matrix<Scalar>& points, const std::vector<double>& periods,
                              double epsilon, const KernelConstants& constants) {
  const Periods torus(periods, points.cols());
  const double size = std::max(magnitude(points), torus.longest());
  points = torus.wrapped(std::move(points));
  return make_reach<Scalar>(size, epsilon, constants);
}

/// J_ε as a function of squared distances in the unit of a `Reach`.
template <Real Scalar, Kernel Profile>
class EIKONAL_PACK_ABI PairWeight {
 public:
  PairWeight(Profile kernel, const Reach<Scalar>& reach)
      : kernel_(std::move(kernel)),
        squared_inner_(reach.squared_inner),
        to_argument_(static_cast<Scalar>(reach.unit / reach.epsilon)),
        radius_(static_cast<Scalar>(kernel_.constants().radius)),
        factor_(static_cast<Scalar>(1 / (reach.epsilon * kernel_.constants().normalization))) {}

  /// Pairs out of reach get the weight at the radius: the caller leaves them out.
  Pack<Scalar> operator()(Pack<Scalar> squared_distance) const {
    const auto t =
        if_less(squared_distance, squared_inner_, sqrt(squared_distance) * to_argument_, radius_);
    return evaluate(kernel_, t) * factor_;
  }

  /// Replaces squared distances by their weights.
  void replace(std::span<Scalar> squares) const {
    constexpr std::size_t width = Pack<Scalar>::size;
    for (; squares.size() >= width; squares = squares.subspan(width)) {
      (*this)(Pack<Scalar>::load(squares.data())).store(squares.data());
    }
    std::array<Scalar, width> rest{};
    std::copy(squares.begin(), squares.end(), rest.data());
    std::copy_n((*this)(Pack<Scalar>::load(rest.data())).lanes().data(), squares.size(),
                squares.data());
  }

  /// An upper bound on the weight at this distance or beyond, if the profile does not increase.
  [[nodiscard]] Pack<Scalar> at_most(Pack<Scalar> squared_distance) const {
    // The margins keep the result an upper bound in spite of rounding.
    constexpr Scalar margin = 32 * machine_epsilon<Scalar>;
    const auto t = min(sqrt_below(squared_distance) * (to_argument_ * (1 - margin)), radius_);
    return evaluate(kernel_, t) * (factor_ * (1 + margin));
  }

  [[nodiscard]] const Profile& profile() const { return kernel_; }
  /// The weight where the profile is 1.
  [[nodiscard]] Scalar factor() const { return factor_; }

 private:
  Profile kernel_;
  Scalar squared_inner_;
  Scalar to_argument_;
  Scalar radius_;
  Scalar factor_;
};

/// `PairWeight::replace` for any kernel, so that what finds the pairs does not depend on it.
template <Real Scalar>
using KernelWeights = std::function<void(std::span<Scalar>)>;

}  // namespace eikonal::detail
