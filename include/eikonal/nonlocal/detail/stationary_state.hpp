#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/detail/cloud/cloud_marching.hpp>
#include <eikonal/graph/detail/stored/graph_marching.hpp>
#include <eikonal/nonlocal/detail/node_data.hpp>
#include <eikonal/nonlocal/detail/node_marching.hpp>
#include <eikonal/nonlocal/detail/point_sources.hpp>
#include <eikonal/nonlocal/paths.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <utility>

namespace eikonal::detail {

/// The p-family for a finite p. It takes and leaves what `settle_from_sources` does.
template <Real Scalar>
void settle_sums(const GraphStorage<Scalar>& graph, double p, const Buffer<Node>& sources,
                 Cutoff& cutoff, NodeData<Scalar>& data, Buffer<Node>& parents) {
  NodeMarching<Scalar> marching(graph, data.potential);
  for (const Node u : sources) {
    marching.add_source(u, data.values[u]);
  }
  marching.run(p, cutoff);
  for (Index u = 0; u < data.values.size(); ++u) {
    data.values[u] = marching.value(u);
    if (!parents.empty()) {
      parents[u] = marching.parent(u);
    }
  }
}

template <Real Scalar>
void settle_sums(const CloudStorage<Scalar>& /*cloud*/, double p, const auto&... /*rest*/) {
  refuse("p is ", p,
         ", but a sum over all neighbors needs stored edges; use epsilon_graph, or leave p out");
}

/// The default options, known as such to the compiler, which then leaves out the p-family.
struct PlainOptions : StationaryOptions {};

/// A stationary solve in the hidden order, between settling the values and handing them over.
template <Real Scalar>
class StationaryState {
 public:
  template <class Storage, std::derived_from<StationaryOptions> Options>
  StationaryState(const Storage& domain, const Problem<Scalar>& problem, const Options& options,
                  Buffer<PointSeed> seeds = {})
      : ordering_(domain.ordering),
        problem_(problem),
        options_(options),
        seeds_(std::move(seeds)),
        cutoff_(make_cutoff(ordering_, options)),
        data_(ordering_, problem, options.threads),
        parents_(options.nearest_source || options.paths ? ordering_.size() : 0, -1) {
    for (Index u = 0; u < ordering_.size(); ++u) {
      data_.values[u] = data_.is_fixed(u) ? data_.values[u] : infinity<Scalar>;
    }
    for (const PointSeed& seed : seeds_) {
      if (Scalar& value = data_.values[seed.node]; !data_.is_fixed(seed.node)) {
        value = std::min(value, static_cast<Scalar>(seed.value));
      }
    }
    Buffer<Node> sources;
    for (Node u = 0; u < ordering_.size(); ++u) {
      if (std::isfinite(data_.values[u])) {
        sources.push_back(u);
      }
    }
    if (std::isinf(options.p)) {
      settle_from_sources(domain, equation(), sources, cutoff_, data_.values, parents_,
                          options.threads);
    } else if constexpr (!std::same_as<Options, PlainOptions>) {
      settle_sums(domain, options.p, sources, cutoff_, data_, parents_);
    }
  }

  [[nodiscard]] ImplicitEquation<Scalar> equation() const {
    return {.potential = data_.potential.data()};
  }
  Buffer<Scalar>& values() { return data_.values; }

  StationarySolution<Scalar> finish() {
    const double limit = cutoff_.limit([&](Index u) { return data_.values[u]; });
    for (Index u = 0; u < ordering_.size() && limit < infinity<double>; ++u) {
      if (data_.values[u] > limit && !data_.is_fixed(u)) {
        data_.values[u] = infinity<Scalar>;
        if (!parents_.empty()) {
          parents_[u] = -1;
        }
      }
    }
    StationarySolution<Scalar> solution;
    ordering_.export_values(data_.values, solution.values, options_.threads);
    if (options_.nearest_source) {
      ordering_.export_values(origins(parents_, sources()), solution.nearest_source,
                              options_.threads);
    }
    if (options_.paths) {
      solution.predecessors = predecessors(parents_, ordering_);
    }
    return solution;
  }

 private:
  /// The source of each node that has its value straight from one, and else −1.
  [[nodiscard]] Buffer<Index> sources() const {
    Buffer<Index> result(ordering_.size(), -1);
    for (const PointSeed& seed : seeds_) {
      if (parents_[seed.node] < 0 && data_.values[seed.node] == static_cast<Scalar>(seed.value)) {
        result[seed.node] = seed.source;
      }
    }
    for (Index k = std::ssize(problem_.boundary) - 1; k >= 0; --k) {
      result[ordering_.node(problem_.boundary[static_cast<std::size_t>(k)])] = k;
    }
    return result;
  }

  const Ordering& ordering_;
  const Problem<Scalar>& problem_;
  const StationaryOptions& options_;
  Buffer<PointSeed> seeds_;
  Cutoff cutoff_;
  NodeData<Scalar> data_;
  Buffer<Node> parents_;
};

}  // namespace eikonal::detail
