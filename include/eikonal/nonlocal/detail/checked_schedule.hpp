#pragma once

#include <eikonal/core/detail/schedule.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/nonlocal/detail/node_data.hpp>

namespace eikonal::detail {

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
  return make_schedule(problem, options, start, storage_of(domain).time_step);
}

}  // namespace eikonal::detail
