#pragma once

#include <eikonal/core/detail/schedule.hpp>
#include <eikonal/core/detail/time_loop.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/nonlocal/backward_euler.hpp>
#include <eikonal/nonlocal/detail/directed/scaled_edges.hpp>
#include <eikonal/nonlocal/domain.hpp>
#include <eikonal/nonlocal/forward_euler.hpp>

namespace eikonal {
namespace detail {

/// Refuses all that is wrong with a run, and divides it into steps.
template <class Domain, Real Scalar>
Schedule checked_schedule(double start, const Domain& domain, const Problem<Scalar>& problem,
                          const EvolveOptions<Scalar>& options) {
  validate(problem, domain.size());
  require_first_order(options.order);
  if (options.scheme == Scheme::forward_euler) {
    if (domain.stability_limit() == 0) {
      refuse(
          "the graph has an edge of length 0, so the stability limit of forward Euler is 0; use "
          "backward Euler (Scheme::backward_euler)");
    }
    require_stable(options, domain.stability_limit(),
                   ", or use backward Euler (Scheme::backward_euler), which allows any step");
  }
  return make_schedule(options, start, storage_of(domain).time_step);
}

template <NonlocalDomain Domain, Real Scalar>
Evolution<Scalar> evolve_from(double start, const Domain& given, const Problem<Scalar>& posed,
                              const EvolveOptions<Scalar>& options) {
  return with_scaled_edges(
      given, posed, options.threads, [&](const Domain& domain, const Problem<Scalar>& problem) {
        const Schedule schedule = checked_schedule(start, domain, problem, options);
        if (options.scheme == Scheme::backward_euler) {
          return run_time_loop(BackwardEuler(storage_of(domain), problem, options.threads),
                               schedule, options);
        }
        return run_time_loop(ForwardEuler(storage_of(domain), problem, options.threads), schedule,
                             options);
      });
}

}  // namespace detail

/// Solves ∂ₜf(u) = P(u) − maxᵥ w(u, v) (f(u) − f(v))₊, with f = ψ on Γ and at t = 0. A metric or a
/// drift changes the weights, and with them the stability limit.
///
/// A forward step costs at most O(edges), a backward step O(edges log n); memory is O(n) whatever
/// the number of steps. Throws `InvalidArgument`, before any work, for a problem that does not fit
/// the domain, a forward step over the stability limit, or a run of more than `max_steps`.
template <NonlocalDomain Domain>
Evolution<typename Domain::Scalar> evolve(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const EvolveOptions<typename Domain::Scalar>& options = {}) {
  return detail::evolve_from(0.0, domain, problem, options);
}

/// Goes on from the time and values of `earlier` to `options.final_time`. Γ still holds ψ.
template <NonlocalDomain Domain>
Evolution<typename Domain::Scalar> evolve(const Domain& domain,
                                          const Problem<typename Domain::Scalar>& problem,
                                          const Evolution<typename Domain::Scalar>& earlier,
                                          const EvolveOptions<typename Domain::Scalar>& options) {
  return detail::evolve_from(earlier.time, domain,
                             detail::resumed_problem(problem, earlier, domain.size()), options);
}

}  // namespace eikonal
