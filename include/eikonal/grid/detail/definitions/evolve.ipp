#pragma once

#include <eikonal/core/detail/schedule.hpp>
#include <eikonal/core/detail/time_loop.hpp>
#include <eikonal/grid/detail/directed/gradient.hpp>
#include <eikonal/grid/detail/evolution/runge_kutta.hpp>

#include <type_traits>
#include <vector>

namespace eikonal {

namespace detail {

template <Real Scalar>
Evolution<Scalar> evolve_from(double start, const Grid<Scalar>& grid,
                              const Problem<Scalar>& problem,
                              const EvolveOptions<Scalar>& options) {
  refuse_high_order_fields(problem);
  const GridProblem<Scalar> checked(grid, problem);
  if (options.scheme != Scheme::forward_euler) {
    refuse(
        "scheme is backward_euler, but a grid takes explicit steps only; leave scheme out, or use "
        "solve_stationary for the long-time limit");
  }
  const auto run = [&]<Order order>(const std::vector<Seed>& seeds, auto gradient, double limit) {
    require_stable(options, limit, "");
    const Schedule schedule = make_schedule(problem, options, start, limit);
    return run_time_loop(
        RungeKutta<Scalar, order, decltype(gradient)>(checked, seeds, gradient, options.threads),
        schedule, options);
  };
  if (checked.fields) {
    if (options.order == Order::high) {
      refuse(direction_is_set(problem),
             ", but evolve takes it at first order only; leave order out");
    }
    const DirectedProblem<Scalar> directed(checked, *checked.fields, checked.seeds,
                                           options.threads);
    const DirectedGradient<Scalar> gradient(directed.scheme);
    return run.template operator()<Order::first>(directed.seeds, gradient,
                                                 gradient.stability_limit());
  }
  const double limit = stability_limit(checked.axes);
  if (options.order == Order::high) {
    return run.template operator()<Order::high>(
        without_tolls(checked.seeds), UpwindGradient<Scalar, Order::high>(checked.axes), limit);
  }
  return run.template operator()<Order::first>(
      checked.seeds, UpwindGradient<Scalar, Order::first>(checked.axes), limit);
}

}  // namespace detail

template <Real Scalar>
Evolution<Scalar> evolve(const Grid<Scalar>& grid,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const std::type_identity_t<EvolveOptions<Scalar>>& options) {
  return detail::evolve_from(0.0, grid, problem, options);
}

template <Real Scalar>
Evolution<Scalar> evolve(const Grid<Scalar>& grid,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const Evolution<Scalar>& earlier,
                         const std::type_identity_t<EvolveOptions<Scalar>>& options) {
  return detail::evolve_from(earlier.time, grid,
                             detail::resumed_problem(problem, earlier, grid.size()), options);
}

}  // namespace eikonal
