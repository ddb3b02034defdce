#pragma once

#include <eikonal/core/cutoff.hpp>

#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/nonlocal/domain.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal {
namespace detail {

/// For each node, the position in `boundary` of the source that its chain of parents ends at.
inline Buffer<Index> origins(const Buffer<Node>& parents, const std::vector<Index>& boundary,
                             const Ordering& ordering) {
  Buffer<Index> origin(parents.size(), -1);
  for (Index k = std::ssize(boundary) - 1; k >= 0; --k) {
    origin[ordering.node(boundary[static_cast<std::size_t>(k)])] = k;
  }
  for (Index u = 0; u < parents.size(); ++u) {
    Index root = u;
    while (origin[root] < 0 && parents[root] >= 0) {
      root = parents[root];
    }
    for (Index v = u; v != root; v = parents[v]) {
      origin[v] = origin[root];
    }
  }
  return origin;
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
  detail::validate(problem, domain.size());
  detail::validate(options, domain.size());
  detail::require_first_order(options.order);
  const auto& storage = storage_of(domain);
  detail::NodeData<Scalar> data(storage.ordering, problem, options.threads);
  detail::Buffer<detail::Node> sources;
  for (detail::Node u = 0; u < domain.size(); ++u) {
    if (!data.is_fixed(u)) {
      data.values[u] = detail::infinity<Scalar>;
    } else if (std::isfinite(data.values[u])) {
      sources.push_back(u);
    }
  }
  detail::Buffer<detail::Node> parents(options.nearest_source ? domain.size() : 0, -1);
  std::vector<Index> targets = options.targets;
  for (Index& target : targets) {
    target = storage.ordering.node(target);
  }
  detail::Cutoff cutoff(options.max_distance, std::move(targets));
  const detail::ImplicitEquation<Scalar> equation{.potential = data.potential.data()};
  settle_from_sources(storage, equation, sources, cutoff, data.values, parents, options.threads);

  const double limit = cutoff.limit([&](Index u) { return data.values[u]; });
  for (Index u = 0; u < domain.size() && std::isfinite(limit); ++u) {
    if (data.values[u] > limit && !data.is_fixed(u)) {
      data.values[u] = detail::infinity<Scalar>;
      if (options.nearest_source) {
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
  return solution;
}

}  // namespace eikonal
