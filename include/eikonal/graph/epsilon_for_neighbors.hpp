#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/kernels/profiles.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>
#include <vector>

namespace eikonal {

/// Options of `epsilon_for_neighbors`.
struct EpsilonOptions {
  /// The periods of a flat torus, as in `EpsilonGraphOptions::periods`.
  std::vector<double> periods{};
};

namespace detail {

template <Real Scalar>
double choose_epsilon(const Matrix<Scalar>& points, double neighbors, double kernel_radius,
                      const EpsilonOptions& options = {});

}  // namespace detail

/// The ε at which a point has, on average, a given number of others within the kernel's reach.
///
/// The mean is exact up to n = 2,048, and beyond that estimated from a fixed sample, to about 1%.
/// If repeated points alone make up that mean, the result is just above 0. Throws `InvalidArgument`
/// for points that are not finite, and unless 0 < neighbors ≤ n − 1.
/// @usual{points}
/// @param neighbors The mean number of other points within ε r_g.
/// @usual{kernel,options}
template <detail::PointSet Points, Kernel Profile = InverseDistance>
double epsilon_for_neighbors(const Points& points, double neighbors, const Profile& kernel = {},
                             const EpsilonOptions& options = {}) {
  return detail::choose_epsilon(detail::checked_points(points), neighbors,
                                kernel.constants().radius, options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/graph/detail/definitions/epsilon_for_neighbors.ipp>
#endif
