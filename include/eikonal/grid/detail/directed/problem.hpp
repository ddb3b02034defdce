#pragma once

#include <eikonal/grid/detail/directed/cores.hpp>
#include <eikonal/grid/detail/directed/scheme.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <utility>
#include <vector>

namespace eikonal::detail {

/// A problem with a metric or a drift, laid out on its grid. The `GridProblem` must outlive it.
template <Real Scalar>
struct DirectedProblem {
  DirectedMedium medium;
  Stencils stencils;
  DirectedScheme scheme{medium, stencils};
  /// The given seeds, and those that `CoreSeeding` adds.
  std::vector<Seed> seeds;

  DirectedProblem(const GridProblem<Scalar>& problem, const Anisotropy& fields,
                  const std::vector<Seed>& given, int threads)
      : medium(problem, fields, given, threads), stencils(medium, threads) {
    CoreSeeding<Scalar> cores(problem, medium);
    for (Index last = -1; const Seed& seed : given) {
      if (std::exchange(last, seed.source) != seed.source && !seed.fixed) {
        cores.plant(seed, seeds);
      }
    }
    seeds.insert(seeds.end(), given.begin(), given.end());
  }
};

}  // namespace eikonal::detail
