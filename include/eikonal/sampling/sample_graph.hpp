#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/kernels/kernel.hpp>
#include <eikonal/kernels/profiles.hpp>
#include <eikonal/sampling/detail/sampler.hpp>
#include <eikonal/sampling/region.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

namespace eikonal {

/// Options of `sample_graph`.
struct SampleOptions {
  /// ν > 0 in ε^(1+ν) = K (log n / n)^(1/m). The proved rate is best at ½.
  double nu = 0.5;
  /// τ > 0. If it is set, K is the theorem's, whose bound then fails with probability O(n^(−τ)).
  std::optional<double> tau{};
  /// If set, ε itself.
  std::optional<double> epsilon{};
  Density density{};  ///< The density of the points, by default uniform.
  /// The distance to Γ. By default Γ is the shape's boundary.
  SpaceFunction boundary_distance{};
  /// The distance to sets inside the shape that are added to Γ.
  SpaceFunction interior_distance{};
  /// The same seed gives the same points on every platform, and a larger sample extends a smaller.
  std::uint64_t seed = 0;
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
};

/// The result of `sample_graph`. Pass `points` and `epsilon` to `epsilon_graph` or `kernel_cloud`.
template <Real Scalar = double>
struct Sample {
  Matrix<Scalar> points{};  ///< n × m, one point a row.
  /// Γ_n: the points within `band` of Γ, in increasing order.
  std::vector<Index> boundary{};
  double epsilon = 0;  ///< ε_n, the scale of the kernel for this many points.
  double band = 0;     ///< The width of Γ_n, which is a ε^(1+ν) / (2√m).
};

namespace detail {

/// Powers of ε make sense only in some unit of length. This one is 1 for shapes from 0.5 to 5
/// wide, and scales with the shape beyond.
inline double length_unit(double width) { return width / std::clamp(width, 0.5, 5.0); }

inline double length_unit(const Region& region) {
  return length_unit(widest_side(region.bounds()));
}

/// a ε^(1+ν) / (2√m): the width of Γ_n, and twice the fill distance that the theorems allow.
inline double band_width(double epsilon, double nu, const KernelConstants& kernel, Index dimension,
                         double unit) {
  return kernel.core_radius * epsilon * std::pow(epsilon / unit, nu) / (2 * std::sqrt(dimension));
}

/// The distance to all of Γ.
inline SpaceFunction distance_to_boundary(const Region& region, const SampleOptions& options) {
  SpaceFunction outer =
      options.boundary_distance ? options.boundary_distance : region.boundary_distance();
  if (!options.interior_distance) {
    return outer;
  }
  return [outer, inner = options.interior_distance](const Eigen::VectorXd& x) {
    return std::min(inner(x), outer(x));
  };
}

inline double choose_epsilon(const Region& region, const Sampler& sampler, Index count,
                             const KernelConstants& kernel, const SampleOptions& options) {
  if (options.epsilon) {
    if (options.tau) {
      refuse("both epsilon and tau are set; tau chooses epsilon, so give one of them");
    }
    require_positive("epsilon", *options.epsilon);
    return *options.epsilon;
  }
  const auto m = static_cast<double>(region.dimension());
  const double rate = std::pow(std::log(count) / static_cast<double>(count), 1 / m);
  const double log_ball = log_unit_ball_volume(region.dimension());
  if (options.tau) {
    require_positive("tau", *options.tau);
    const double constant =
        8 * std::sqrt(m) / kernel.core_radius *
        std::exp((std::log1p(*options.tau) - sampler.log_least_density() - log_ball) / m);
    const double unit = length_unit(region);
    return unit * std::pow(constant * rate / unit, 1 / (1 + options.nu));
  }
  // In units of the radius of a ball of the same volume, K is 16, 2, 1.4, … for m = 1, 2, 3, ….
  // A line needs the most, since each of its ends must get a point of Γ_n.
  const double radius = std::exp((sampler.log_volume() - log_ball) / m);
  return radius / kernel.radius * std::pow(std::pow(16, 1 / (m * m)) * rate, 1 / (1 + options.nu));
}

}  // namespace detail

/// Draws the paper's random graph: independent points of a shape, the band Γ_n, and ε_n.
///
/// O(count · m). Throws `InvalidArgument` if Γ_n is empty though Γ is not, if the density breaks
/// its bounds, or if rejection hits the shape too seldom.
/// @param shape The set Ω. A `Torus` has no Γ unless the options give one; pass its periods on to
///   the builder.
/// @param count The number of points, at least 2.
/// @usual{kernel,options}
template <Shape Form, Kernel Profile = InverseDistance>
Sample<typename Form::Scalar> sample_graph(const Form& shape, Index count,
                                           const Profile& kernel = {},
                                           const SampleOptions& options = {}) {
  if (count < 2 || count > detail::max_nodes) {
    detail::refuse("count is ", count, "; it must be from 2 to ", detail::max_nodes);
  }
  detail::require_positive("nu", options.nu);
  const Region& region = shape;
  const KernelConstants constants = kernel.constants();
  const detail::Sampler sampler(region, options.density);

  Sample<typename Form::Scalar> sample{
      .epsilon = detail::choose_epsilon(region, sampler, count, constants, options)};
  sample.band = detail::band_width(sample.epsilon, options.nu, constants, region.dimension(),
                                   detail::length_unit(region));
  sample.points = sampler.draw<typename Form::Scalar>(count, options.seed, options.threads);

  const SpaceFunction distance_to = detail::distance_to_boundary(region, options);
  Eigen::VectorXd point;
  double nearest = detail::infinity<double>;
  for (Index u = 0; u < count; ++u) {
    point = sample.points.row(u).template cast<double>();
    const double distance = distance_to(point);
    if (std::isnan(distance)) {
      detail::refuse("the distance to the boundary is nan at point ", u, "; it must be a number");
    }
    nearest = std::min(nearest, distance);
    if (distance <= sample.band) {
      sample.boundary.push_back(u);
    }
  }
  if (sample.boundary.empty() && (region.periods().empty() || std::isfinite(nearest))) {
    detail::refuse("the boundary band is empty: it is ", sample.band,
                   " wide, and the nearest point is ", nearest,
                   " away; take more points, a larger epsilon or a smaller nu");
  }
  return sample;
}

}  // namespace eikonal
