#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <cmath>

namespace eikonal::detail {

/// The derivatives by P of the value that a point source gives a seed: a length times a mean of P.
template <Real Scalar>
void add_seed_rates(const GridProblem<Scalar>& problem, const Seed& seed, Buffer<Partial>& rates) {
  const Eigen::VectorXd center = problem.place(seed.source);
  const double length = problem.length_between(center, seed.node);
  if (seed.crosses_jumps) {
    const double scale = length / distance_to_node(problem.axes, center, seed.node);
    const Eigen::VectorXd end = unwrapped(problem.axes, place_of(problem.axes, seed.node), center);
    Medium<Scalar>(problem.axes, problem.data.potential)
        .for_each_rate(center, end, [&](Index u, double rate) {
          rates.push_back({problem.is_obstacle(u) ? seed.node : u, scale * rate});
        });
  } else {
    problem.for_each_end(center, seed.node,
                         [&](Index u, double weight) { rates.push_back({u, length * weight}); });
  }
  if (problem.fields && problem.fields->has_drift()) {
    LocalNorm norm = norm_of_places(*problem.fields, problem.axes);
    const Eigen::VectorXd step = problem.step_between(center, seed.node);
    problem.for_each_end(center, seed.node, [&](Index u, double weight) {
      if (const double potential = problem.data.potential[u]; potential > 0) {
        norm.move_to(u, potential);
        rates.push_back(
            {u, seed.mean_potential * weight * (norm.rate(step) - norm.length(step)) / potential});
      }
    });
  }
}

}  // namespace eikonal::detail
