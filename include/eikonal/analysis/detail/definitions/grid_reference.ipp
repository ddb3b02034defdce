#pragma once

#include <eikonal/analysis/detail/grid_movie.hpp>

#include <algorithm>
#include <cmath>
#include <memory>

namespace eikonal::detail {

template <Real Scalar>
GridReference reference_on(const Region& region, const ContinuumProblem& problem,
                           const GridReferenceOptions& options) {
  if (!region.periods().empty()) {
    refuse("the shape is a torus, which has no reference on a grid; give the problem its solution");
  }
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

}  // namespace eikonal::detail
