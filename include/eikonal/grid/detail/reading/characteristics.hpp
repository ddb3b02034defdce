#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>
#include <eikonal/grid/detail/directed/problem.hpp>
#include <eikonal/grid/detail/high_order/solution.hpp>
#include <eikonal/grid/detail/reading/upwind.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Makes the shares add up to 1. Where f is flat they count alike.
inline void normalize(std::vector<Parent>& parents) {
  double total = 0;
  for (const Parent& parent : parents) {
    total += parent.share;
  }
  for (Parent& parent : parents) {
    parent.share = total > 0 ? parent.share / total : 1 / static_cast<double>(parents.size());
  }
}

/// Visits the reached nodes downstream from the sources: `start(node, source)` for a node that a
/// source sets, and `inherit(node, parents)` for any other, after its parents. O(n log n).
template <class Values, class Upwind, class Start, class Inherit>
void follow_characteristics(const std::vector<Seed>& seeds, const Values& f, Upwind upwind,
                            const Start& start, const Inherit& inherit) {
  enum class State : std::uint8_t { unseen, queued, seed, known };
  Buffer<State> states(f.size(), State::unseen);
  MinHeap<double> queue;
  for (const Seed& seed : seeds) {
    if (seed.holds(f[seed.node])) {
      start(seed.node, seed.source);
      if (std::exchange(states[seed.node], State::seed) == State::unseen) {
        queue.push({f[seed.node], static_cast<Node>(seed.node)});
      }
    }
  }
  std::vector<Parent> parents;
  const auto is_open = [&](Index u) { return states[u] < State::seed; };
  const auto settle = [&](Index u) {
    if (is_open(u)) {
      parents.clear();
      upwind.find_parents(u, [&](Index v) { return states[v] == State::known; }, parents);
      if (parents.empty()) {
        return;
      }
      normalize(parents);
      inherit(u, parents);
    }
    if (std::exchange(states[u], State::known) != State::known) {
      upwind.for_each_neighbor(u, [&](Index v) {
        if (states[v] == State::unseen && f[v] < infinity<double>) {
          states[v] = State::queued;
          queue.push({f[v], static_cast<Node>(v)});
        }
      });
    }
  };
  while (!queue.empty()) {
    upwind.catch_up(queue.pop().node, is_open, settle);
  }
}

/// Follows the characteristics of a first-order solution.
template <Real Scalar, class Start, class Inherit>
void follow_characteristics(const GridProblem<Scalar>& problem, const Vector<Scalar>& f,
                            int threads, const Start& start, const Inherit& inherit) {
  if (!problem.fields) {
    follow_characteristics(problem.seeds, f, AxisUpwind<Scalar>(problem.axes, f), start, inherit);
    return;
  }
  const DirectedProblem<Scalar> directed(problem, *problem.fields, problem.seeds, threads);
  follow_characteristics(directed.seeds, f, DirectedUpwind<Scalar>(directed.scheme, f.data()),
                         start, inherit);
}

/// Follows the characteristics at high order, where a node's parents are the ends of its foot. It
/// visits the nodes at which f is finite, and all that they depend on.
template <Real Scalar, class Start, class Inherit>
void follow_characteristics(high_order::Solution<Scalar>& solved, const Vector<Scalar>& f,
                            const Start& start, const Inherit& inherit) {
  // Each node is explained once, as it is sorted.
  Buffer<Range> spans(f.size());
  Buffer<Parent> all;
  Buffer<std::uint8_t> is_done(f.size(), 0);
  Dependence dependence;
  UpstreamOrder order(f.size());
  const auto for_each_parent = [&](Index u, const auto& visit) {
    dependence.clear();
    if (const Index source = solved.explain(u, dependence, false); source >= 0) {
      start(u, source);
      is_done[u] = 1;
    }
    spans[u] = {all.size(), all.size() + dependence.values.size()};
    for (const auto [v, share] : dependence.values) {
      all.push_back({v, std::max(share, 0.0)});
      visit(v);
    }
  };
  for (Index u = 0; u < f.size(); ++u) {
    if (f[u] < infinity<Scalar> && solved.is_reached(u)) {
      order.add(u, for_each_parent);
    }
  }
  // In a loop, a node may have to wait for another pass.
  std::vector<Parent> parents;
  for (bool has_gained = true; std::exchange(has_gained, false);) {
    for (const Node u : order.nodes()) {
      parents.clear();
      for (Index k = spans[u].begin; k < spans[u].end && is_done[u] == 0; ++k) {
        if (is_done[all[k].node] != 0) {
          parents.push_back(all[k]);
        }
      }
      if (!parents.empty()) {
        normalize(parents);
        inherit(u, parents);
        is_done[u] = 1;
        has_gained = true;
      }
    }
  }
}

/// Carries each source's indicator function downstream, keeping the two largest at each node.
/// Following only the strongest parent would bend the borders toward the axes.
/// `follow(start, inherit)` calls `follow_characteristics`.
template <class Follow>
Vector<Index> nearest_sources(Index nodes, const Follow& follow) {
  struct Claim {
    Node source = -1;
    float share = 0;
  };
  Buffer<std::array<Claim, 2>> claims(nodes, {});
  std::vector<Claim> pool;
  follow([&](Index u, Index source) { claims[u] = {Claim{static_cast<Node>(source), 1}, Claim{}}; },
         [&](Index u, const std::vector<Parent>& parents) {
           pool.assign(1, Claim{});
           for (const Parent& parent : parents) {
             for (const Claim& claim : claims[parent.node]) {
               auto same = std::ranges::find(pool, claim.source, &Claim::source);
               Claim& sum = same != pool.end() ? *same : pool.emplace_back(Claim{claim.source, 0});
               sum.share += static_cast<float>(parent.share) * claim.share;
             }
           }
           std::ranges::partial_sort(pool, pool.begin() + 2, std::greater(), &Claim::share);
           const float total = pool[0].share + pool[1].share;
           claims[u] = {Claim{pool[0].source, pool[0].share / total},
                        Claim{pool[1].source, pool[1].share / total}};
         });
  Vector<Index> sources(nodes);
  std::transform(claims.begin(), claims.end(), sources.begin(),
                 [](const auto& two) { return two[0].source; });
  return sources;
}

}  // namespace eikonal::detail
