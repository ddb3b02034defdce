#pragma once

#include <eikonal/core/bucket_queue.hpp>
#include <eikonal/core/cutoff.hpp>
#include <eikonal/core/min_heap.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/nonlocal/domain.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal {
namespace detail {

/// A cost that few edges undercut, from a sample of them.
template <Real Scalar, class Front>
double bucket_width(const Front& front, const Buffer<Scalar>& potential) {
  Buffer<Scalar> costs;
  for (Index u = 0; u < potential.size(); u += 17 + (potential.size() / 256)) {
    front.sample_edges(u, [&](Node v, Link<Scalar> link) {
      if (const Scalar cost = link.cost(potential[v]); std::isnormal(cost)) {
        costs.push_back(cost);
      }
    });
  }
  if (costs.empty()) {
    return 1;
  }
  Scalar* const low = &costs[costs.size() / 50];
  std::nth_element(costs.begin(), low, costs.end());
  return *low;
}

/// Solves f(v) = minᵤ f(u) + P(v) / w by Dijkstra's method, from the finite `data.values`.
///
/// Nodes that lie closer in value than the cheapest edge cannot lower one another, so they are
/// taken a bucket at a time, in any order, with their edges fetched ahead. What a cheaper edge does
/// lower within its bucket goes through a heap. No node is passed on more than twice.
template <Real Scalar, class Front>
void march(Front front, NodeData<Scalar>& data, const Buffer<Node>& sources, Cutoff& cutoff,
           Buffer<Index>& origins, int threads) {
  Buffer<Scalar>& f = data.values;
  // A little under P, so that rounding hides no edge that lowers a value.
  Buffer<Scalar> slopes(f.size());
  parallel_for_each(f.size(), threads, [&](Index u) {
    slopes[u] = data.potential[u] * (1 - (4 * machine_epsilon<Scalar>));
  });

  BucketQueue<Scalar> queue(std::ranges::min(f), bucket_width(front, data.potential));
  for (const Node u : sources) {
    queue.push({f[u], u});
  }
  MinHeap<Scalar> late;
  const auto pass_on = [&](Label<Scalar> label) {
    if (label.value != f[label.node]) {
      return;
    }
    front.for_each_steep_edge(label.node, f, slopes, [&](Node v, Link<Scalar> link) {
      const Scalar value = label.value + link.cost(data.potential[v]);
      if (value < f[v]) {
        f[v] = value;
        if (!origins.empty()) {
          origins[v] = origins[label.node];
        }
        queue.is_in_current_bucket(value) ? late.push({value, v}) : queue.push({value, v});
      }
    });
  };

  Buffer<Label<Scalar>> batch;
  while (!queue.empty()) {
    queue.pop(batch, f);
    if (!batch.empty() && cutoff.is_passed(std::ranges::min(batch, {}, &Label<Scalar>::value).value,
                                           [&](Index u) { return f[u]; })) {
      return;
    }
    for (Index i = 0; i < batch.size(); ++i) {
      front.look_ahead(i, batch.size(), [&](Index k) { return batch[k].node; });
      pass_on(batch[i]);
    }
    while (!late.empty()) {
      pass_on(late.pop());
    }
  }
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
  detail::Buffer<Index> origins(options.nearest_source ? domain.size() : 0, -1);
  for (Index k = std::ssize(problem.boundary) - 1; k >= 0 && options.nearest_source; --k) {
    origins[storage.ordering.node(problem.boundary[static_cast<std::size_t>(k)])] = k;
  }
  std::vector<Index> targets = options.targets;
  for (Index& target : targets) {
    target = storage.ordering.node(target);
  }
  detail::Cutoff cutoff(options.max_distance, std::move(targets));
  detail::march(make_front(storage), data, sources, cutoff, origins, options.threads);

  const double limit = cutoff.limit([&](Index u) { return data.values[u]; });
  for (Index u = 0; u < domain.size() && std::isfinite(limit); ++u) {
    if (data.values[u] > limit && !data.is_fixed(u)) {
      data.values[u] = detail::infinity<Scalar>;
      if (options.nearest_source) {
        origins[u] = -1;
      }
    }
  }
  StationarySolution<Scalar> solution;
  storage.ordering.export_values(data.values, solution.values, options.threads);
  if (options.nearest_source) {
    storage.ordering.export_values(origins, solution.nearest_source, options.threads);
  }
  return solution;
}

}  // namespace eikonal
