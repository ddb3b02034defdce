#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/detail/solution.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/grid/detail/directed/marching.hpp>
#include <eikonal/grid/detail/directed/problem.hpp>
#include <eikonal/grid/detail/first_order/block_marching.hpp>
#include <eikonal/grid/detail/first_order/node_marching.hpp>
#include <eikonal/grid/detail/high_order/solution.hpp>
#include <eikonal/grid/detail/reading/characteristics.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <vector>

namespace eikonal::detail {

template <Real Scalar>
void validate_on_grid(const GridProblem<Scalar>& problem, const StationaryOptions& options) {
  validate(options, problem.nodes);
  if (options.order == Order::first) {
    refuse_high_order_fields(problem.data, "set order to high");
  }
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
  const auto given = std::ssize(targets);
  for (const Axis& axis : problem.axes) {
    for (std::size_t k = targets.size(); k-- > 0;) {
      const Index u = targets[k];
      for (const Index side : {-1, 1}) {
        // An axis of two nodes may wrap around to the same neighbor on both sides.
        if (const Index v = axis.neighbor(u, axis.index_of(u), side);
            v >= 0 && v != u && v != targets.back() &&
            (!problem.is_obstacle(v) || problem.data.corners == Corners::open)) {
          targets.push_back(v);
        }
      }
    }
  }
  const auto is_obstacle = [&](Index u) { return problem.is_obstacle(u); };
  targets.erase(std::remove_if(targets.begin() + given, targets.end(), is_obstacle), targets.end());
  return targets;
}

template <Real Scalar>
Vector<Scalar> solve_at_first_order(const GridProblem<Scalar>& problem,
                                    const std::vector<Seed>& seeds,
                                    const StationaryOptions& options) {
  const int threads = options.threads;
  Cutoff cutoff(options.max_distance, options.targets, Meter(options.progress), problem.nodes);
  Vector<Scalar> values(problem.nodes);
  advise_huge_pages(values.data(), values.size());
  parallel_for_each(values.size(), threads, [&](Index u) { values[u] = infinity<Scalar>; });
  const Index dimension = std::ssize(moving_axes(problem.axes));
  if (problem.fields) {
    const DirectedProblem<Scalar> directed(problem, *problem.fields, seeds, threads);
    const Buffer<double> solved =
        DirectedMarching(directed.scheme, directed.seeds).run(Meter(options.progress));
    std::transform(solved.begin(), solved.end(), values.data(),
                   [](double value) { return static_cast<Scalar>(value); });
  } else if (dimension == 2) {
    BlockMarching<Scalar, 2>(problem, seeds, values, threads).run(cutoff);
  } else if (dimension == 3) {
    BlockMarching<Scalar, 3>(problem, seeds, values, threads).run(cutoff);
  } else {
    march_by_nodes(problem, seeds, cutoff, values);
  }
  return values;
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
  StationarySolution<Scalar> solution;
  std::unique_ptr<high_order::Solution<Scalar>> solved;
  if (options.order == Order::first) {
    solution.values = solve_at_first_order(problem, seeds, options);
  } else {
    solved = high_order::solve(problem, seeds, {options.max_distance, options.targets},
                               {options.threads, Meter(options.progress)});
    solution.values = solved->values(options.threads);
  }
  if (options.nearest_source) {
    solution.nearest_source =
        nearest_sources(problem.nodes, [&](const auto& start, const auto& inherit) {
          solved
              ? follow_characteristics(*solved, solution.values, start, inherit)
              : follow_characteristics(problem, solution.values, options.threads, start, inherit);
        });
  }
  finish_solution(solution, sources, options);
  return solution;
}

}  // namespace eikonal::detail
