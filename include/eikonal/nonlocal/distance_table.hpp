#pragma once

#include <eikonal/nonlocal/stationary.hpp>

namespace eikonal {

/// Solves for each source alone, in parallel: one row for each node of `problem.boundary`, and then
/// one for each point source.
///
/// The columns are `options.targets`, or else all nodes. Throws as `solve_stationary` does, and for
/// `nearest_source` or `paths`.
/// @usual{domain,problem,options}
template <NonlocalDomain Domain>
Matrix<typename Domain::Scalar> distance_table(const Domain& domain,
                                               const Problem<typename Domain::Scalar>& problem,
                                               const StationaryOptions& options = {});

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/distance_table.ipp>
#endif
