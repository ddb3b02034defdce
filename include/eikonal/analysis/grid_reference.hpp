#pragma once

#include <eikonal/analysis/continuum_problem.hpp>
#include <eikonal/grid/evolve.hpp>
#include <eikonal/sampling/region.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal {

/// Options of `grid_reference`.
struct GridReferenceOptions {
  double final_time = 1;  ///< The latest time at which the solution is needed.
  /// About how many nodes the grid has, but at most 2,000 along an axis. 65 copies are kept.
  Index nodes = 100'000;
  /// The distance to Γ. By default Γ is the shape's boundary.
  SpaceFunction boundary_distance{};
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
};

/// The result of `grid_reference`.
struct GridReference {
  /// For positions in the shape, and times up to `final_time`.
  SpaceTimeFunction solution{};
  /// The solution's largest difference from a run that is half as fine in space and time.
  double error_estimate = 0;
};

namespace detail {

template <Real Scalar>
GridReference reference_on(const Region& region, const ContinuumProblem& problem,
                           const GridReferenceOptions& options);

}  // namespace detail

/// The solution of any local problem, from the grid solver, with an estimate of its own error.
///
/// ψ must be defined on the shape's bounding box and a little beyond. The error is of first order
/// in the spacing, from the boundary and the kinks. Throws `InvalidArgument` for bad options.
/// @param shape,problem The set Ω, and the local problem on it.
/// @usual{options}
template <Shape Form>
GridReference grid_reference(const Form& shape, const ContinuumProblem& problem,
                             const GridReferenceOptions& options = {}) {
  return detail::reference_on<typename Form::Scalar>(shape, problem, options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/analysis/detail/definitions/grid_reference.ipp>
#endif
