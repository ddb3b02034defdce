#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/detail/solution.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/grid/detail/directed/solve.hpp>
#include <eikonal/grid/detail/first_order/block_marching.hpp>
#include <eikonal/grid/detail/high_order/fast_marching.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

namespace eikonal::detail {

inline void validate_on_grid(const StationaryOptions& options, Index nodes) {
  validate(options, nodes);
  if (options.paths) {
    refuse("paths is set, but a Grid has no edges to follow; use trace_ray on the solution");
  }
  if (std::isfinite(options.p)) {
    refuse("p is ", options.p, ", but only a Graph has a p-family; leave p out");
  }
}

/// The targets, and the other corners of the cells that they touch, up to any obstacle.
template <Real Scalar>
std::vector<Index> with_surroundings(const GridProblem<Scalar>& problem,
                                     std::vector<Index> targets) {
  for (const Axis& axis : problem.axes) {
    for (std::size_t k = targets.size(); k-- > 0;) {
      const Index u = targets[k];
      for (const Index side : {-1, 1}) {
        // An axis of two nodes may wrap around to the same neighbor on both sides.
        if (const Index v = axis.neighbor(u, axis.index_of(u), side);
            v >= 0 && v != u && v != targets.back() && !problem.is_obstacle(v)) {
          targets.push_back(v);
        }
      }
    }
  }

  return targets;
}

/// From all the problem's sources, or from some.
template <Real Scalar>
StationarySolution<Scalar> solve_on_grid(const GridProblem<Scalar>& problem,
                                         const Sources<Scalar>& sources,
                                         const StationaryOptions& options) {
  const bool has_all = sources.size() == problem.sources.size();
  std::vector<Seed> chosen;
  for (std::size_t k = 0; k < problem.seeds.size() && !has_all; ++k) {
    if (sources.contains(problem.seeds[k].source)) {
      chosen.push_back(problem.seeds[k]);
    }
  }
  const std::vector<Seed>& seeds = has_all ? problem.seeds : chosen;
  const int threads = options.threads;
  Vector<Scalar> values(problem.nodes);
  advise_huge_pages(values.data(), values.size());
  parallel_for_each(values.size(), threads, [&](Index u) { values[u] = infinity<Scalar>; });
  Cutoff cutoff(options.max_distance, options.targets, Meter(options.progress), problem.nodes);
  const auto solve_isotropic = [&]<class Dimension>(Dimension dimension) {
    if constexpr (!std::same_as<Dimension, Index>) {
      if (options.order == Order::first) {
        BlockMarching<Scalar, Dimension::value>(problem, seeds, values, threads).run(cutoff);
        return;
      }
    }
    FastMarching(problem, seeds, dimension, options.order, threads).run(cutoff, values);
  };
  if (problem.fields) {
    solve_directed(DirectedProblem<Scalar>(problem, *problem.fields, seeds, options.order, threads),
                   options, values);
  } else {
    with_dimension(std::ssize(moving_axes(problem.axes)), solve_isotropic);
  }

  StationarySolution<Scalar> solution{std::move(values)};
  finish_solution(solution, sources, options);
  return solution;
}

}  // namespace eikonal::detail
