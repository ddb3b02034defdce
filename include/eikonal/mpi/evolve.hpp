#pragma once

#include <eikonal/mpi/detail/distributed_scheme.hpp>
#include <eikonal/mpi/domain.hpp>
#include <eikonal/nonlocal/evolve.hpp>

namespace eikonal {

/// `evolve` on all ranks together. Only `threads` and the callbacks may differ between them, and an
/// observer sees its own rank's slice. Where one rank stops or throws, all do.
/// @usual{domain,problem,options}
template <NonlocalDomain Local>
Evolution<typename Local::Scalar> evolve(
    const mpi::Distributed<Local>& domain, const Problem<typename Local::Scalar>& problem,
    const EvolveOptions<typename Local::Scalar>& options = {}) {
  return detail::evolve_from(0.0, domain, problem, options);
}

/// Continues a run on all ranks to `options.final_time`. Γ still holds ψ.
/// @usual{domain,problem,earlier,options}
template <NonlocalDomain Local>
Evolution<typename Local::Scalar> evolve(const mpi::Distributed<Local>& domain,
                                         const Problem<typename Local::Scalar>& problem,
                                         const Evolution<typename Local::Scalar>& earlier,
                                         const EvolveOptions<typename Local::Scalar>& options) {
  Problem<typename Local::Scalar> resumed;
  partition_of(domain).ranks().together(
      [&] { resumed = detail::resumed_problem(problem, earlier, domain.size()); });
  return detail::evolve_from(earlier.time, domain, resumed, options);
}

}  // namespace eikonal
