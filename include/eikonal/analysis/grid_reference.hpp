#pragma once

#include <eikonal/analysis/continuum_problem.hpp>
#include <eikonal/analysis/detail/grid_movie.hpp>
#include <eikonal/sampling/region.hpp>

#include <algorithm>
#include <cmath>
#include <memory>

namespace eikonal {

/// Options of `grid_reference`.
struct GridReferenceOptions {
  double final_time = 1;
  /// About how many nodes the grid has, but at most 2,000 along an axis. 65 copies are kept.
  Index nodes = 100'000;
  /// The distance to Γ. By default Γ is the shape's boundary.
  SpaceFunction boundary_distance{};
  /// 0 for all. The result does not depend on it.
  int threads = 0;
};

/// The result of `grid_reference`.
struct GridReference {
  /// For positions in the shape, and times up to `final_time`.
  SpaceTimeFunction solution{};
  /// Its largest difference from a run that is half as fine in space and time.
  double error_estimate = 0;
};

namespace detail {

template <Real Scalar>
GridReference reference_on(const Region& region, const ContinuumProblem& problem,
                           const GridReferenceOptions& options) {
  require_positive("final_time", options.final_time);
  require_positive("nodes", static_cast<double>(options.nodes));
  const double spacing = std::max(std::exp((log_volume(region.bounds()) - std::log(options.nodes)) /
                                           static_cast<double>(region.dimension())),
                                  widest_side(region.bounds()) / 2000);
  const auto fine =
      std::make_shared<const GridMovie<Scalar>>(region, problem, options, spacing, 64);
  return {.solution = [fine](const Eigen::VectorXd& x, double time) { return (*fine)(x, time); },
          .error_estimate = fine->difference({region, problem, options, 2 * spacing, 32}, region)};
}

}  // namespace detail

/// The solution of any local problem, from the grid solver, with an estimate of its own error.
///
/// ψ must be defined on the shape's bounding box and a little beyond. The error is of first order
/// in the spacing, from the boundary and the kinks. Throws `InvalidArgument` for bad options.
template <Shape Form>
GridReference grid_reference(const Form& shape, const ContinuumProblem& problem,
                             const GridReferenceOptions& options = {}) {
  return detail::reference_on<typename Form::Scalar>(shape, problem, options);
}

}  // namespace eikonal
