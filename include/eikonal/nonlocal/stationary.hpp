#pragma once

#include <eikonal/core/cutoff.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/nonlocal/domain.hpp>
#include <eikonal/nonlocal/node_marching.hpp>
#include <eikonal/nonlocal/paths.hpp>

#include <cmath>

namespace eikonal {
namespace detail {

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

}  // namespace detail

/// Solves maxᵥ w(u, v) (f(u) − f(v))₊ = P(u), with f = ψ on Γ, exactly: f(u) is the least of
/// f(v) + P(u) / w(u, v), the cost of the cheapest path from Γ.
///
/// It is the long-time limit of `evolve` where P > 0 and Γ is reachable. O(edges log n) at worst.
/// Throws `InvalidArgument` for a problem that does not fit the domain.
template <NonlocalDomain Domain>
StationarySolution<typename Domain::Scalar> solve_stationary(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const StationaryOptions& options = {}) {
  using Scalar = typename Domain::Scalar;
  const auto& storage = storage_of(domain);
  detail::validate(problem, domain.size());
  detail::Cutoff cutoff = detail::make_cutoff(storage.ordering, options);
  detail::NodeData<Scalar> data(storage.ordering, problem, options.threads);
  detail::Buffer<detail::Node> sources;
  for (detail::Node u = 0; u < domain.size(); ++u) {
    if (!data.is_fixed(u)) {
      data.values[u] = detail::infinity<Scalar>;
    } else if (std::isfinite(data.values[u])) {
      sources.push_back(u);
    }
  }

  detail::Buffer<detail::Node> parents(options.nearest_source || options.paths ? domain.size() : 0,
                                       -1);
  if (std::isinf(options.p)) {
    const detail::ImplicitEquation<Scalar> equation{.potential = data.potential.data()};
    settle_from_sources(storage, equation, sources, cutoff, data.values, parents, options.threads);
  } else {
    detail::settle_sums(storage, options.p, sources, cutoff, data, parents);
  }

  const double limit = cutoff.limit([&](Index u) { return data.values[u]; });
  for (Index u = 0; u < domain.size() && limit < detail::infinity<double>; ++u) {
    if (data.values[u] > limit && !data.is_fixed(u)) {
      data.values[u] = detail::infinity<Scalar>;
      if (!parents.empty()) {
        parents[u] = -1;
      }
    }
  }
  StationarySolution<Scalar> solution;
  storage.ordering.export_values(data.values, solution.values, options.threads);
  if (options.nearest_source) {
    storage.ordering.export_values(detail::origins(parents, problem.boundary, storage.ordering),
                                   solution.nearest_source, options.threads);
  }
  if (options.paths) {
    solution.predecessors = detail::predecessors(parents, storage.ordering);
  }
  return solution;
}

}  // namespace eikonal
