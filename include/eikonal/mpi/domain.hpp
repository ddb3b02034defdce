#pragma once

#include <eikonal/graph/epsilon_graph.hpp>
#include <eikonal/graph/kernel_cloud.hpp>
#include <eikonal/mpi/detail/partition.hpp>
#include <eikonal/nonlocal/domain.hpp>

#include <memory>
#include <utility>

namespace eikonal {
namespace mpi {

/// What one rank holds and does.
struct Statistics {
  Index owned_points = 0;    ///< The points that this rank solves for.
  Index halo_points = 0;     ///< The copies that it keeps of other ranks' points.
  Index neighbor_ranks = 0;  ///< The ranks that it sends a message to in an exchange.
  Index exchanges = 0;       ///< The exchanges of all solves on the domain so far.
};

/// A `Graph` or `KernelCloud` that is spread over the ranks of a communicator. Problems and results
/// on it refer to this rank's slice of the points.
///
/// Making it, solving on it and destroying its last copy are collective, one at a time.
template <NonlocalDomain Local>
class Distributed {
 public:
  using Scalar = typename Local::Scalar;  ///< The type of coordinates and values.

  /// @private For the builders.
  Distributed(std::shared_ptr<const detail::Partition> partition, Local local)
      : partition_(std::move(partition)), local_(std::move(local)) {}

  /// The number of points in this rank's slice.
  [[nodiscard]] Index size() const { return partition_->slice_size(); }
  /// ε C_g / sup g: the longest step for which forward Euler is monotone.
  [[nodiscard]] double stability_limit() const { return local_.stability_limit(); }

  /// This rank's share of the points and messages. It is not collective.
  [[nodiscard]] Statistics statistics() const {
    return {partition_->owned(), partition_->ghosts(), partition_->partners(),
            partition_->exchanges()};
  }

  /// For the solvers; not part of the interface.
  friend const detail::Partition& partition_of(const Distributed& domain) {
    return *domain.partition_;
  }
  friend const auto& storage_of(const Distributed& domain) { return storage_of(domain.local_); }

 private:
  std::shared_ptr<const detail::Partition> partition_;
  Local local_;
};

}  // namespace mpi

namespace detail {

inline bool has_rules(const EpsilonGraphOptions& options) {
  return options.filter || options.length;
}
inline bool has_rules(const KernelCloudOptions& options) {
  return static_cast<bool>(options.filter);
}

template <RealMatrix Points, Kernel Profile, class Options, class Build>
auto distribute(MPI_Comm communicator, const Points& points, double epsilon, const Profile& kernel,
                const Options& options, const Build& build) {
  auto partition = std::make_shared<Partition>(communicator);
  const Communicator& ranks = partition->ranks();
  ranks.together([&] {
    stability_limit(kernel, epsilon);
    if (has_rules(options)) {
      refuse(
          "filter or length is set, but points have no numbers that all ranks share; leave them "
          "out");
    }
    if (std::ranges::any_of(options.periods, [](double period) { return period != 0; })) {
      refuse("periods is set, but a distributed domain cannot be a torus; leave it out");
    }
  });
  ranks.require_same("epsilon", epsilon);
  ranks.require_same("the kernel's stability limit", stability_limit(kernel, epsilon));
  // The margin covers pairs that count as within reach because of rounding.
  const auto local_points =
      partition->distribute(points, 1.002 * epsilon * kernel.constants().radius);
  const double largest = ranks.largest([&] { return magnitude(local_points); });
  const auto reach = make_reach<typename Points::Scalar>(largest, epsilon, kernel.constants());
  using Local = decltype(build(local_points, reach));
  std::unique_ptr<Local> local;
  ranks.together([&] { local = std::make_unique<Local>(build(local_points, reach)); });
  return mpi::Distributed(std::move(partition), std::move(*local));
}

}  // namespace detail

namespace mpi {

/// The `epsilon_graph` of the points of all ranks.
///
/// Where one rank would throw, all do.
/// @usual{communicator}
/// @param points This rank's slice, one point a row. It may be any part of them, or empty.
/// @usual{epsilon,kernel}
/// @param options The memory limit is for each rank. `filter`, `length` and `periods` are refused.
template <RealMatrix Points, Kernel Profile = InverseDistance>
Distributed<Graph<typename Points::Scalar>> epsilon_graph(MPI_Comm communicator,
                                                          const Points& points, double epsilon,
                                                          const Profile& kernel = {},
                                                          const EpsilonGraphOptions& options = {}) {
  return detail::distribute(communicator, points, epsilon, kernel, options,
                            [&](const auto& local, const auto& reach) {
                              return detail::build_epsilon_graph(local, kernel, reach, options);
                            });
}

/// The `kernel_cloud` of the points of all ranks. Where one rank would throw, all do.
/// @usual{communicator}
/// @param points This rank's slice, one point a row. It may be any part of them, or empty.
/// @usual{epsilon,kernel}
/// @param options `filter` and `periods` are refused.
template <RealMatrix Points, Kernel Profile = InverseDistance>
Distributed<KernelCloud<typename Points::Scalar>> kernel_cloud(
    MPI_Comm communicator, const Points& points, double epsilon, const Profile& kernel = {},
    const KernelCloudOptions& options = {}) {
  return detail::distribute(communicator, points, epsilon, kernel, options,
                            [&](const auto& local, const auto& reach) {
                              return detail::build_kernel_cloud(local, kernel, reach, options);
                            });
}

}  // namespace mpi
}  // namespace eikonal
