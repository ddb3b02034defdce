#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/core/detail/sparse_rows.hpp>
#include <eikonal/grid/detail/derivatives/linearization.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/detail/reading/ray_tracer.hpp>
#include <eikonal/grid/detail/reading/receiver.hpp>
#include <eikonal/grid/detail/solve.hpp>

#include <cmath>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

namespace eikonal {

namespace detail {

/// Refuses a solution that is not the problem's. Then calls `first(linearization)` if it is of
/// first order, and else `high(solved)`. The first call of `solved()` solves the problem again, and
/// each returns that `high_order::Solution`.
template <Real Scalar, class First, class High>
void with_checked_solution(const GridProblem<Scalar>& problem,
                           const StationarySolution<Scalar>& solution, int threads,
                           const First& first, const High& high) {
  const Vector<Scalar>& f = solution.values;
  require_plausible(problem.data, f, problem.nodes);
  Order order = Order::high;
  bool is_plausible = false;
  if (!needs_high_order(problem.data)) {
    with_linearization(problem, f, threads, [&](auto linearization) {
      order = linearization.order_of(solution);
      is_plausible = linearization.is_plausible(order);
      if (order == Order::first && !is_plausible) {
        require_match(f, solve_on_grid(problem, problem.sources, {.threads = threads}).values,
                      close_match);
      }
      if (order == Order::first) {
        first(linearization);
      }
    });
  }
  if (order == Order::high) {
    std::unique_ptr<high_order::Solution<Scalar>> again;
    const auto solved = [&]() -> high_order::Solution<Scalar>& {
      again = again ? std::move(again) : high_order::solve_again(problem, f, threads);
      return *again;
    };
    if (!is_plausible) {
      require_match(f, solved().values(threads), close_match);
    }
    high(solved);
  }
}

/// Fills `row` with the derivatives by P of a ray's cost, scaled so that the cost equals `time`.
template <Real Scalar>
void add_ray_rates(Medium<Scalar>& medium, const std::vector<Eigen::VectorXd>& places, double time,
                   Buffer<Partial>& row) {
  double cost = 0;
  for (std::size_t k = 1; k < places.size(); ++k) {
    cost += medium.for_each_rate(places[k], places[k - 1], -1,
                                 [&](Index u, double rate) { row.push_back({u, rate}); });
  }
  for (Partial& entry : row) {
    entry.rate *= cost > 0 && time > 0 ? time / cost : 1;
  }
}

/// The Jacobian, with a row from the ray of each receiver. `place(axes, k)` locates receiver k.
template <Real Scalar, class Place>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> ray_rows(const Grid<Scalar>& grid,
                                                      const Problem<Scalar>& problem,
                                                      const StationarySolution<Scalar>& solution,
                                                      Index count, const Place& place,
                                                      int threads) {
  const Vector<Scalar>& f = solution.values;
  const GridProblem<Scalar> checked(grid, problem);
  const auto nothing = [](const auto& /*checked by now*/) {};
  with_checked_solution(checked, solution, threads, nothing, nothing);
  const SourceIndex<Scalar> sources(checked);
  return sparse_rows<Scalar>(count, checked.nodes, threads, [&] {
    return [&, tracer = RayTracer<Scalar>(checked, sources, f),
            value = Receiver<Scalar>(checked, sources, f),
            medium = checked.medium()](Index k, Buffer<Partial>& row) mutable {
      const Eigen::VectorXd start = place(checked.frame, k);
      if (const auto places = tracer.trace(start); !places.empty()) {
        const double time = value(start) - checked.sources.value(tracer.source());
        add_ray_rates(medium, places, time, row);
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
  const Vector<Scalar>& f = solution.values;
  Sensitivity<Scalar> result;
  const auto pass_back = [&](auto& solved) {
    detail::require_weights(weights, f);
    detail::Buffer<double> own(checked.nodes);
    detail::parallel_for_each(checked.nodes, options.threads,
                              [&](Index u) { own[u] = std::isfinite(f[u]) ? weights[u] : 0; });
    result = detail::backward_pass<Scalar>(solved, std::move(own), {grid.size(), grid.size()});
  };
  detail::with_checked_solution(
      checked, solution, options.threads,
      [&](auto& linearization) {
        linearization.prepare(options.threads);
        pass_back(linearization);
      },
      [&](const auto& solved) { pass_back(solved()); });
  return result;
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
