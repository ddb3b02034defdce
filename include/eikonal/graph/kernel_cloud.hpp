#pragma once

#include <eikonal/graph/detail/cloud/bounded_search.hpp>
#include <eikonal/graph/detail/cloud/cloud_storage.hpp>
#include <eikonal/graph/detail/kernel_points.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/kernels/kernel.hpp>
#include <eikonal/kernels/profiles.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <memory>
#include <utility>
#include <vector>

namespace eikonal {

/// Options of `kernel_cloud`.
struct KernelCloudOptions {
  /// Drops edges. The cloud keeps the function, and calls it in every solve.
  EdgeFilter filter{};
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
  /// For a flat torus: one period an axis, and 0 for an axis that has none. Points are wrapped into
  /// one period, and two are as far apart as their nearest images.
  std::vector<double> periods{};
};

/// A domain with the weights of `epsilon_graph`, computed as they are needed: O(n) memory however
/// many neighbors a point has.
///
/// Made by `kernel_cloud`. It is immutable, so copies are cheap and threads may share it.
template <Real Value = double>
class KernelCloud {
 public:
  using Scalar = Value;  ///< The type of coordinates and values.

  /// @private For the builders.
  explicit KernelCloud(detail::CloudStorage<Scalar> storage)
      : storage_(std::make_shared<const detail::CloudStorage<Scalar>>(std::move(storage))) {}

  /// The number of nodes.
  [[nodiscard]] Index size() const { return storage_->ordering.size(); }

  /// ε C_g / sup g: the longest step for which forward Euler is monotone.
  [[nodiscard]] double stability_limit() const { return storage_->time_step; }

  /// For the solvers; not part of the interface.
  friend const detail::CloudStorage<Scalar>& storage_of(const KernelCloud& cloud) {
    return *cloud.storage_;
  }

 private:
  std::shared_ptr<const detail::CloudStorage<Scalar>> storage_;
};

namespace detail {

template <Real Scalar>
KernelCloud<Scalar> build_kernel_cloud(const Matrix<Scalar>& points, const Reach<Scalar>& reach,
                                       std::unique_ptr<const KernelSearch<Scalar>> search,
                                       double time_step, const KernelCloudOptions& options);

template <Real Scalar, Kernel Profile>
KernelCloud<Scalar> build_kernel_cloud(const Matrix<Scalar>& points, const Profile& kernel,
                                       const Reach<Scalar>& reach,
                                       const KernelCloudOptions& options) {
  return build_kernel_cloud(points, reach, make_search(kernel, reach),
                            stability_limit(kernel, reach.epsilon), options);
}

}  // namespace detail

/// As `epsilon_graph`, but no edge is stored. The solvers give the same values, to rounding.
///
/// O(n log n). The cloud keeps a copy of the kernel, and calls it in every solve. Throws
/// `InvalidArgument` for points that are not finite, and for ε ≤ 0.
/// @usual{points,epsilon,kernel,options}
template <detail::PointSet Points, Kernel Profile = InverseDistance>
KernelCloud<detail::ScalarOf<Points>> kernel_cloud(const Points& points, double epsilon,
                                                   const Profile& kernel = {},
                                                   const KernelCloudOptions& options = {}) {
  using Scalar = detail::ScalarOf<Points>;
  Matrix<Scalar> rows = detail::checked_points(points);
  const auto reach = detail::wrap_for_kernel(rows, options.periods, epsilon, kernel.constants());
  return detail::build_kernel_cloud(rows, kernel, reach, options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/graph/detail/definitions/kernel_cloud.ipp>
#endif
