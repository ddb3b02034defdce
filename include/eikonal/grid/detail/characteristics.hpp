#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>
#include <eikonal/grid/detail/neighbors.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// A neighbor that a node takes its value from, and its part in that.
struct Parent {
  Index node = 0;
  double share = 0;
};

/// Tells `follow_characteristics` who takes its value from whom under Godunov's scheme.
template <Real Scalar>
class AxisUpwind {
 public:
  AxisUpwind(const std::vector<Axis>& axes, const Vector<Scalar>& f) : axes_(axes), f_(f) {}

  template <class Visitor>
  void for_each_neighbor(Index u, const Visitor& visit) const {
    detail::for_each_neighbor(axes_, u, visit);
  }

  /// The scheme is causal, so nothing upstream is still open.
  template <class IsOpen, class Settle>
  void catch_up(Index u, const IsOpen& /*is_open*/, const Settle& settle) const {
    settle(u);
  }

  /// Adds the known upwind neighbors of u, weighted as in ∇f · ∇g = 0.
  template <class IsKnown>
  void find_parents(Index u, const IsKnown& is_known, std::vector<Parent>& parents) const {
    for (const Axis& axis : axes_) {
      if (const Index lower = lower_neighbor(axis, u, axis.index_of(u), f_, is_known); lower >= 0) {
        parents.push_back(
            {lower, std::max<double>(f_[u] - f_[lower], 0) / axis.spacing / axis.spacing});
      }
    }
  }

 private:
  const std::vector<Axis>& axes_;
  const Vector<Scalar>& f_;
};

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

/// Visits the reached nodes downstream from the sources: `start(seed)` for a node that a source
/// sets, and `inherit(node, parents)` for any other, after its parents. O(n log n).
template <class Values, class Upwind, class Start, class Inherit>
void follow_characteristics(const std::vector<Seed>& seeds, const Values& f, Upwind upwind,
                            const Start& start, const Inherit& inherit) {
  enum class State : std::uint8_t { unseen, queued, seed, known };
  Buffer<State> states(f.size(), State::unseen);
  MinHeap<double> queue;
  for (const Seed& seed : seeds) {
    if (seed.holds(f[seed.node])) {
      start(seed);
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

/// Carries each source's indicator function downstream, keeping the two largest at each node.
/// Following only the strongest parent would bend the borders toward the axes.
template <class Values, class Upwind>
Vector<Index> nearest_sources(const std::vector<Seed>& seeds, const Values& f, Upwind upwind) {
  struct Claim {
    Node source = -1;
    float share = 0;
  };
  Buffer<std::array<Claim, 2>> claims(f.size(), {});
  std::vector<Claim> pool;
  follow_characteristics(
      seeds, f, std::move(upwind),
      [&](const Seed& seed) {
        claims[seed.node] = {Claim{static_cast<Node>(seed.source), 1}, Claim{}};
      },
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
  Vector<Index> sources(f.size());
  std::transform(claims.begin(), claims.end(), sources.begin(),
                 [](const auto& two) { return two[0].source; });
  return sources;
}

}  // namespace eikonal::detail
