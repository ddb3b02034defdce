#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/grid/detail/directed/corrections.hpp>
#include <eikonal/grid/detail/directed/marching.hpp>
#include <eikonal/grid/detail/directed/problem.hpp>

#include <algorithm>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// High order by defect correction: each pass solves the monotone scheme again, with `Corrections`
/// from the last. The first knows only the cones of the point sources.
template <Real Scalar>
Buffer<double> solve_with_corrections(const DirectedProblem<Scalar>& problem,
                                      const Execution& execution) {
  const Ground& ground = problem.ground;
  const std::vector<Seed>& seeds = problem.seeds;
  const auto is_point = [&](const Seed& seed) { return !problem.cones[seed.source].place.empty(); };
  const auto is_first = [&](const Seed& seed) { return seed.source == seeds[0].source; };
  const bool has_cones = std::any_of(seeds.begin(), seeds.end(), is_point);
  // Only in a homogeneous ground is the scheme exact.
  const double tolerance = ground.is_homogeneous() ? 1e-14 : 1e-9;
  Buffer<double> values;
  Vector<Index> sources;
  if (!has_cones || !std::all_of(seeds.begin(), seeds.end(), is_first)) {
    values = DirectedMarching(problem.scheme, seeds, tolerance).run(execution.meter.part(0, 0.1));
  }
  if (has_cones && !values.empty()) {
    sources = nearest_sources(seeds, values, DirectedUpwind<double>(problem.scheme, values.data()));
  }
  const auto cone_of = [&](Index u) {
    const Index source = sources.size() == 0 ? seeds[0].source : sources[u];
    return has_cones && source >= 0 ? &problem.cones[source] : nullptr;
  };

  Corrections corrections;
  const DirectedScheme scheme(ground, problem.stencils, &corrections);
  const Buffer<double> none;
  const auto wraps = [](const Axis& axis) { return axis.periodic; };
  const bool is_one_cone = values.empty() && ground.is_homogeneous() &&
                           std::none_of(ground.axes().begin(), ground.axes().end(), wraps);
  const int first = has_cones ? 0 : 1;
  const int end = is_one_cone ? 1 : 3;
  const double share = 1.0 / (end - first);
  for (int pass = first; pass < end; ++pass) {
    const Meter meter = execution.meter.part(share * (pass - first), share * (pass - first + 1));
    Buffer<double> better;
    for (const Caution caution : {Caution::bold, Caution::safe}) {
      if (better.empty()) {
        find_corrections(ground, problem.stencils, pass == 0 ? none : values, cone_of, caution,
                         execution.threads, corrections);
        better = DirectedMarching(scheme, seeds, tolerance).run(meter);
      }
    }
    values = std::move(better);
  }
  return values;
}

/// Solves a problem with a metric or a drift at all nodes.
template <Real Scalar>
void solve_directed(const DirectedProblem<Scalar>& problem, const StationaryOptions& options,
                    Vector<Scalar>& values) {
  const Meter meter(options.progress);
  const Buffer<double> solved = options.order == Order::first || problem.seeds.empty()
                                    ? DirectedMarching(problem.scheme, problem.seeds).run(meter)
                                    : solve_with_corrections(problem, {options.threads, meter});
  std::transform(solved.begin(), solved.end(), values.data(),
                 [](double value) { return static_cast<Scalar>(value); });
}

}  // namespace eikonal::detail
