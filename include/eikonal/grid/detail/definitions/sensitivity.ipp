#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/core/detail/sparse_rows.hpp>
#include <eikonal/grid/detail/cone_interpolation.hpp>
#include <eikonal/grid/detail/derivatives/linearization.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/detail/ray_tracer.hpp>

#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

namespace eikonal {

namespace detail {

/// The derivatives of the cost of a ray, scaled so that this cost is the time that it took.
template <Real Scalar>
void add_ray_rates(const Medium<Scalar>& medium, const std::vector<Eigen::VectorXd>& places,
                   double time, Buffer<Partial>& row) {
  double cost = 0;
  for (std::size_t k = 1; k < places.size(); ++k) {
    cost += medium.for_each_rate(places[k], places[k - 1],
                                 [&](Index u, double rate) { row.push_back({u, rate}); });
  }
  for (Partial& entry : row) {
    entry.rate *= cost > 0 && time > 0 ? time / cost : 1;
  }
}

/// `place(axes, k)` is that of receiver k.
template <Real Scalar, class Place>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> ray_rows(const Grid<Scalar>& grid,
                                                      const Problem<Scalar>& problem,
                                                      const StationarySolution<Scalar>& solution,
                                                      Index count, const Place& place,
                                                      int threads) {
  const Vector<Scalar>& f = solution.values;
  const GridProblem<Scalar> checked(grid, problem);
  with_linearization(checked, solution, threads, [](const auto& /*checked by now*/) {});
  const ConeInterpolation<Scalar> value(checked.frame, problem, f);
  const RayTracer<Scalar> shared(checked, f, threads);
  return sparse_rows<Scalar>(count, checked.nodes, threads, [&] {
    return [&, tracer = shared](Index k, Buffer<Partial>& row) mutable {
      const Eigen::VectorXd start = place(checked.frame, k);
      if (const auto places = tracer.trace(start); !places.empty()) {
        const double time = value(start) - checked.sources.value(tracer.source());
        add_ray_rates(tracer.medium(), places, time, row);
        // A ray may start in the voxel of an obstacle.
        for (Partial& entry : row) {
          entry.rate = checked.is_obstacle(entry.node) ? 0 : entry.rate;
        }
      }
    };
  });
}

template <Real Scalar>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> jacobian_at(const Grid<Scalar>& grid,
                                                         const Problem<Scalar>& problem,
                                                         const StationarySolution<Scalar>& solution,
                                                         const Matrix<double>& positions,
                                                         const ThreadOptions& options) {
  const auto place = [&](const auto& axes, Index k) {
    return locate(axes, positions.row(k), "receiver ", k);
  };
  return ray_rows(grid, problem, solution, positions.rows(), place, options.threads);
}

}  // namespace detail

template <Real Scalar>
Sensitivity<Scalar> sensitivity(const Grid<Scalar>& grid,
                                const std::type_identity_t<Problem<Scalar>>& problem,
                                const StationarySolution<Scalar>& solution,
                                const std::type_identity_t<Field<Scalar>>& weights,
                                const ThreadOptions& options) {
  const detail::GridProblem<Scalar> checked(grid, problem);
  return detail::with_linearization(checked, solution, options.threads, [&](auto solved) {
    detail::require_weights(weights, solution.values);
    solved.prepare(options.threads);
    detail::Buffer<double> own(checked.nodes);
    detail::parallel_for_each(checked.nodes, options.threads,
                              [&](Index u) { own[u] = weights[u]; });
    return detail::backward_pass<Scalar>(solved, std::move(own));
  });
}

template <Real Scalar>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> jacobian(
    const Grid<Scalar>& grid, const std::type_identity_t<Problem<Scalar>>& problem,
    const StationarySolution<Scalar>& solution, const std::vector<Index>& receivers,
    const ThreadOptions& options) {
  detail::require_nodes("receivers", receivers, grid.size());
  const auto place = [&](const auto& axes, Index k) {
    return detail::place_of(axes, receivers[static_cast<std::size_t>(k)]);
  };
  return detail::ray_rows(grid, problem, solution, std::ssize(receivers), place, options.threads);
}

}  // namespace eikonal
