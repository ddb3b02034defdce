#pragma once

#include <eikonal/core/cutoff.hpp>
#include <eikonal/core/dimension.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/parallel.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/core/source_table.hpp>
#include <eikonal/grid/block_marching.hpp>
#include <eikonal/grid/characteristics.hpp>
#include <eikonal/grid/fast_marching.hpp>
#include <eikonal/grid/sources.hpp>

#include <algorithm>
#include <type_traits>
#include <vector>

namespace eikonal {
namespace detail {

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

template <Real Scalar>
Vector<Scalar> solve_from_seeds(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds,
                                const StationaryOptions& options) {
  const int threads = options.threads;
  Vector<Scalar> values(problem.nodes);
  advise_huge_pages(values.data(), values.size());
  parallel_for_each(values.size(), threads, [&](Index u) { values[u] = infinity<Scalar>; });
  Cutoff cutoff(options.max_distance, options.targets);
  with_dimension(std::ssize(moving_axes(problem.axes)), [&]<class Dimension>(Dimension dimension) {
    if constexpr (!std::same_as<Dimension, Index>) {
      if (options.order == Order::first) {
        BlockMarching<Scalar, Dimension::value>(problem, seeds, values, threads).run(cutoff);
        return;
      }
    }
    FastMarching(problem, seeds, dimension, options.order, threads).run(cutoff, values);
  });

  if (const double limit = cutoff.limit([&](Index u) { return values[u]; });
      limit < infinity<double>) {
    std::ranges::replace_if(values, [&](Scalar value) { return value > limit; }, infinity<Scalar>);
    for (const Seed& seed : seeds) {
      values[seed.node] = seed.fixed ? static_cast<Scalar>(seed.value) : values[seed.node];
    }
  }
  return values;
}

}  // namespace detail

/// Solves ‖∇f‖ = P, with f = ψ on Γ and the given values at the point sources.
///
/// `Order::first` is Godunov's upwind solution. `Order::high` is of second order, is exact for
/// point sources in a uniform medium, and refracts at interfaces, which lie halfway between nodes.
/// O(n log n). Throws `InvalidArgument` for a problem that does not fit the grid, and for a source
/// outside the grid or with no open node in its cell.
template <Real Scalar>
StationarySolution<Scalar> solve_stationary(const Grid<Scalar>& grid,
                                            const std::type_identity_t<Problem<Scalar>>& problem,
                                            const StationaryOptions& options = {}) {
  const detail::GridProblem<Scalar> checked(grid, problem);
  detail::validate_on_grid(options, checked.nodes);
  StationaryOptions widened = options;
  widened.targets = detail::with_surroundings(checked, options.targets);
  StationarySolution<Scalar> solution{
      .values = detail::solve_from_seeds(checked, checked.seeds, widened)};
  if (options.nearest_source) {
    solution.nearest_source = detail::nearest_sources(checked, solution.values);
  }
  return solution;
}

/// Solves for each source of `problem` alone, in parallel.
///
/// There is one row for each node of `boundary`, and then one for each point source. The columns
/// are `options.targets`, or else all nodes. Throws as `solve_stationary` does, and for
/// `nearest_source`.
template <Real Scalar>
Matrix<Scalar> distance_table(const Grid<Scalar>& grid,
                              const std::type_identity_t<Problem<Scalar>>& problem,
                              const StationaryOptions& options = {}) {
  const detail::GridProblem<Scalar> checked(grid, problem);
  detail::validate_on_grid(options, checked.nodes);
  const auto solve = [&](Index row, const StationaryOptions& serial) {
    std::vector<detail::Seed> seeds;
    std::ranges::copy_if(checked.seeds, std::back_inserter(seeds),
                         [&](const detail::Seed& seed) { return seed.source == row; });
    return detail::solve_from_seeds(checked, seeds, serial);
  };
  return detail::source_table<Scalar>(checked.source_count(), checked.nodes, options, solve);
}

}  // namespace eikonal
