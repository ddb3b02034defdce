#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/ordering.hpp>
#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/sources.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/results.hpp>

#include <cmath>

namespace eikonal::detail {

/// Completes a solver's result: restores the values on Γ, marks the nodes beyond the cut-off as
/// unreached, and records the order and p.
template <Real Scalar>
void finish_solution(StationarySolution<Scalar>& solution, const Sources<Scalar>& sources,
                     const StationaryOptions& options) {
  const bool has_sources = solution.nearest_source.size() > 0;
  const bool has_paths = solution.predecessors.size() > 0;
  const auto start_at = [&](Index u, double value, Index source) {
    solution.values[u] = static_cast<Scalar>(value);
    if (has_sources) {
      solution.nearest_source[u] = source;
    }
    if (has_paths) {
      solution.predecessors[u] = -1;
    }
  };
  const auto keep_boundary = [&] {
    sources.for_each_node(
        [&](Index source, Index u) { start_at(u, sources.value(source), source); });
  };
  keep_boundary();
  const double limit = Cutoff(options.max_distance, options.targets).limit([&](Index u) {
    return solution.values[u];
  });
  if (limit < infinity<double> || has_sources || has_paths) {
    for (Index u = 0; u < solution.values.size(); ++u) {
      if (solution.values[u] > limit || std::isinf(solution.values[u])) {
        start_at(u, infinity<double>, -1);
      }
    }
    keep_boundary();
  }
  solution.order = options.order;
  solution.p = options.p;
}

/// What a solver leaves, in the hidden order of its domain. Values beyond the cut-off may be too
/// high.
template <Real Value>
struct Settled {
  Buffer<Value> values{};
  /// These two are needed only if the options ask for them.
  Buffer<Node> sources{};
  Buffer<Node> parents{};
};

/// The finished solution, in the caller's order.
template <Real Scalar, Real Value>
StationarySolution<Scalar> make_solution(const Settled<Value>& settled, const Ordering& ordering,
                                         const Sources<Scalar>& sources,
                                         const StationaryOptions& options) {
  StationarySolution<Scalar> solution;
  solution.values.resize(ordering.size());
  solution.nearest_source.resize(options.nearest_source ? ordering.size() : 0);
  solution.predecessors.resize(options.paths ? ordering.size() : 0);
  parallel_for_each(ordering.size(), options.threads, [&](Index i) {
    const Node u = ordering.node(i);
    solution.values[i] = static_cast<Scalar>(settled.values[u]);
    if (options.nearest_source) {
      solution.nearest_source[i] = settled.sources[u];
    }
    if (options.paths) {
      const Node parent = settled.parents[u];
      solution.predecessors[i] = parent < 0 ? -1 : ordering.caller_index(parent);
    }
  });
  finish_solution(solution, sources, options);
  return solution;
}

}  // namespace eikonal::detail
