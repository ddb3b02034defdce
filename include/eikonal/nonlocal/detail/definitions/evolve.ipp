#pragma once

#include <eikonal/core/detail/schedule.hpp>
#include <eikonal/core/detail/time_loop.hpp>
#include <eikonal/nonlocal/backward_euler.hpp>
#include <eikonal/nonlocal/detail/checked_schedule.hpp>
#include <eikonal/nonlocal/detail/scaled_edges.hpp>
#include <eikonal/nonlocal/forward_euler.hpp>

namespace eikonal {

namespace detail {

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

template <NonlocalDomain Domain>
Evolution<typename Domain::Scalar> evolve(const Domain& domain,
                                          const Problem<typename Domain::Scalar>& problem,
                                          const EvolveOptions<typename Domain::Scalar>& options) {
  return detail::evolve_from(0.0, domain, problem, options);
}

template <NonlocalDomain Domain>
Evolution<typename Domain::Scalar> evolve(const Domain& domain,
                                          const Problem<typename Domain::Scalar>& problem,
                                          const Evolution<typename Domain::Scalar>& earlier,
                                          const EvolveOptions<typename Domain::Scalar>& options) {
  return detail::evolve_from(earlier.time, domain,
                             detail::resumed_problem(problem, earlier, domain.size()), options);
}

}  // namespace eikonal
