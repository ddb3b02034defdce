#pragma once

#include <eikonal/graph/detail/building/memory_limit.hpp>
#include <eikonal/graph/detail/pair_weight.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/kernels/kernel.hpp>
#include <eikonal/kernels/profiles.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace eikonal {

/// Options of `epsilon_graph`.
struct EpsilonGraphOptions {
  EdgeFilter filter{};  ///< Drops edges, such as those across a wall.
  EdgeLength length{};  ///< Changes the edges' lengths. The stability limit is then 1 / max w.
  /// In bytes, 8 GiB by default. An ε whose edges would take more is refused before they are
  /// stored.
  std::uint64_t memory_limit = detail::default_memory_limit;
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
  /// For a flat torus: one period an axis, and 0 for an axis that has none. Points are wrapped into
  /// one period, and two are as far apart as their nearest images. Such a graph has first order
  /// only.
  std::vector<double> periods{};
};

namespace detail {

template <Real Scalar>
Graph<Scalar> build_epsilon_graph(Matrix<Scalar> points, const Reach<Scalar>& reach,
                                  const KernelWeights<Scalar>& weigh, double time_step,
                                  const EpsilonGraphOptions& options);

template <Real Scalar, Kernel Profile>
Graph<Scalar> build_epsilon_graph(Matrix<Scalar> points, const Profile& kernel,
                                  const Reach<Scalar>& reach, const EpsilonGraphOptions& options) {
  const PairWeight<Scalar, Profile> weight(kernel, reach);
  return build_epsilon_graph<Scalar>(
      std::move(points), reach, [&](std::span<Scalar> squares) { weight.replace(squares); },
      stability_limit(kernel, reach.epsilon), options);
}

}  // namespace detail

/// The graph with weights J_ε(u, v) = g(‖u − v‖ / ε) / (ε C_g) between points at most ε r_g apart.
///
/// Points may repeat, and have any dimension. In low dimensions the cost is O(n log n + edges).
/// Throws `InvalidArgument` for points that are not finite, for ε ≤ 0, and for a graph over the
/// memory limit.
/// @usual{points,epsilon,kernel,options}
template <detail::PointSet Points, Kernel Profile = InverseDistance>
Graph<detail::ScalarOf<Points>> epsilon_graph(const Points& points, double epsilon,
                                              const Profile& kernel = {},
                                              const EpsilonGraphOptions& options = {}) {
  using Scalar = detail::ScalarOf<Points>;
  Matrix<Scalar> rows = detail::checked_points(points);
  const auto reach = detail::wrap_for_kernel(rows, options.periods, epsilon, kernel.constants());
  return detail::build_epsilon_graph(std::move(rows), kernel, reach, options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/graph/detail/definitions/epsilon_graph.ipp>
#endif
