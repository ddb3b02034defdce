#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/solution.hpp>
#include <eikonal/core/detail/sources.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/graph/detail/cloud/cloud_marching.hpp>
#include <eikonal/graph/detail/stored/graph_marching.hpp>
#include <eikonal/nonlocal/detail/node_data.hpp>
#include <eikonal/nonlocal/detail/node_marching.hpp>
#include <eikonal/spatial/detail/space/placed_problem.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace eikonal::detail {

/// A stationary solve at first order, in the hidden order. One of the two calls that settle it
/// comes before `finish`. The arguments must outlive this.
template <Real Scalar>
class StationaryState {
 public:
  StationaryState(const Ordering& ordering, const Field<Scalar>& potential,
                  const Sources<Scalar>& sources, const StationaryOptions& options,
                  Buffer<PointSeed> seeds = {})
      : ordering_(ordering),
        sources_(sources),
        options_(options),
        seeds_(std::move(seeds)),
        cutoff_(make_cutoff(ordering, options)),
        potential_(ordering.import_values<Scalar>(potential, options.threads)),
        settled_{.values = {ordering.size(), infinity<Scalar>},
                 .parents = {options.nearest_source || options.paths ? ordering.size() : 0, -1}} {
    sources.for_each_node([&](Index source, Index node) {
      potential_[ordering.node(node)] = infinity<Scalar>;
      values()[ordering.node(node)] = static_cast<Scalar>(sources.value(source));
    });
    for (const PointSeed& seed : seeds_) {
      if (Scalar& value = values()[seed.node]; std::isfinite(potential_[seed.node])) {
        value = std::min(value, static_cast<Scalar>(seed.value));
      }
    }
    for (Node u = 0; u < ordering.size(); ++u) {
      if (std::isfinite(values()[u])) {
        starts_.push_back(u);
      }
    }
  }

  /// For p = ∞, on a graph or a cloud.
  template <class Storage>
  void settle(const Storage& domain) {
    settle_from_sources(domain, equation(), starts_, cutoff_, values(), settled_.parents,
                        options_.threads);
  }

  /// For a finite p.
  void settle_sums(const GraphStorage<Scalar>& graph) {
    NodeMarching<Scalar> marching(graph, potential_);
    for (const Node u : starts_) {
      marching.add_source(u, values()[u]);
    }
    marching.run(options_.p, cutoff_);
    for (Index u = 0; u < ordering_.size(); ++u) {
      values()[u] = marching.value(u);
      if (!settled_.parents.empty()) {
        settled_.parents[u] = marching.parent(u);
      }
    }
  }

  [[nodiscard]] ImplicitEquation<Scalar> equation() const {
    return {.potential = potential_.data()};
  }

  Buffer<Scalar>& values() { return settled_.values; }

  StationarySolution<Scalar> finish() {
    if (options_.nearest_source) {
      find_sources();
    }
    return make_solution(settled_, ordering_, sources_, options_);
  }

 private:
  /// Gives each node the source that its chain of parents ends at.
  void find_sources() {
    const Buffer<Node>& parents = settled_.parents;
    Buffer<Node>& origin = settled_.sources = {ordering_.size(), -1};
    for (const PointSeed& seed : seeds_) {
      if (parents[seed.node] < 0 && values()[seed.node] == static_cast<Scalar>(seed.value)) {
        origin[seed.node] = static_cast<Node>(seed.source);
      }
    }
    sources_.for_each_node([&](Index source, Index node) {
      origin[ordering_.node(node)] = static_cast<Node>(source);
    });
    for (Index u = 0; u < parents.size(); ++u) {
      Index root = u;
      while (origin[root] < 0 && parents[root] >= 0) {
        root = parents[root];
      }
      for (Index v = u; v != root; v = parents[v]) {
        origin[v] = origin[root];
      }
    }
  }

  const Ordering& ordering_;
  Sources<Scalar> sources_;
  const StationaryOptions& options_;
  Buffer<PointSeed> seeds_;
  Cutoff cutoff_;
  /// +∞ wherever a node never moves: at obstacles, and on Γ.
  Buffer<Scalar> potential_;
  Settled<Scalar> settled_;
  /// The nodes that have a value at the start.
  Buffer<Node> starts_;
};

}  // namespace eikonal::detail
