#pragma once

#include <eikonal/core/detail/schedule.hpp>
#include <eikonal/core/detail/time_loop.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/grid/detail/evolution/runge_kutta.hpp>
#include <eikonal/grid/grid.hpp>

#include <type_traits>

namespace eikonal {
namespace detail {

template <Real Scalar>
Evolution<Scalar> evolve_from(double start, const Grid<Scalar>& grid,
                              const Problem<Scalar>& problem,
                              const EvolveOptions<Scalar>& options) {
  const GridProblem<Scalar> checked(grid, problem);
  if (options.scheme != Scheme::forward_euler) {
    refuse(
        "scheme is backward_euler, but a grid takes explicit steps only; leave scheme out, or use "
        "solve_stationary for the long-time limit");
  }
  require_stable(options, grid.stability_limit(), "");
  const Schedule schedule = make_schedule(options, start, grid.stability_limit());
  if (options.order == Order::high) {
    return run_time_loop(RungeKutta<Scalar, Order::high>(checked, options.threads), schedule,
                         options);
  }
  return run_time_loop(RungeKutta<Scalar, Order::first>(checked, options.threads), schedule,
                       options);
}

}  // namespace detail

/// Solves ∂ₜf = P − ‖∇f‖, with f = ψ on Γ and at t = 0. A point source caps the nodes around it.
///
/// `Order::first` is Godunov's monotone scheme, and `Order::high` is WENO5 with TVD Runge–Kutta 3.
/// A step is O(n). Throws `InvalidArgument`, before any work, for a problem that does not fit the
/// grid, a step over the stability limit, or a run of more than `max_steps`.
template <Real Scalar>
Evolution<Scalar> evolve(const Grid<Scalar>& grid,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const std::type_identity_t<EvolveOptions<Scalar>>& options = {}) {
  return detail::evolve_from(0.0, grid, problem, options);
}

/// Goes on from the time and values of `earlier` to `options.final_time`. Γ still holds ψ.
template <Real Scalar>
Evolution<Scalar> evolve(const Grid<Scalar>& grid,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const Evolution<Scalar>& earlier,
                         const std::type_identity_t<EvolveOptions<Scalar>>& options) {
  return detail::evolve_from(earlier.time, grid,
                             detail::resumed_problem(problem, earlier, grid.size()), options);
}

}  // namespace eikonal
