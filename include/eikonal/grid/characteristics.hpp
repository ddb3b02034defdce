#pragma once

#include <eikonal/core/buffer.hpp>
#include <eikonal/core/min_heap.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/sources.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <type_traits>
#include <vector>

namespace eikonal {
namespace detail {

/// A neighbor that a node takes its value from, and its part in that.
struct Parent {
  Index node = 0;
  double share = 0;
};

/// The known upwind neighbors of u, weighted as in ∇f · ∇g = 0. Where f is flat they count alike.
template <Real Scalar, class IsKnown>
void find_parents(const std::vector<Axis>& axes, const Vector<Scalar>& f, Index u,
                  const IsKnown& is_known, std::vector<Parent>& parents) {
  parents.clear();
  double total = 0;
  for (const Axis& axis : axes) {
    Index lower = -1;
    for (const Index side : {-1, 1}) {
      const Index v = axis.neighbor(u, axis.index_of(u), side);
      lower = v >= 0 && is_known(v) && (lower < 0 || f[v] < f[lower]) ? v : lower;
    }
    if (lower >= 0) {
      parents.push_back(
          {lower, std::max<double>(f[u] - f[lower], 0) / axis.spacing / axis.spacing});
      total += parents.back().share;
    }
  }
  for (Parent& parent : parents) {
    parent.share = total > 0 ? parent.share / total : 1 / static_cast<double>(parents.size());
  }
}

/// Visits the reached nodes downstream from the sources: `start(seed)` for a node that a source
/// sets, and `inherit(node, parents)` for any other, after its parents. O(n log n).
template <Real Scalar, class Start, class Inherit>
void follow_characteristics(const GridProblem<Scalar>& problem, const Vector<Scalar>& f,
                            const Start& start, const Inherit& inherit) {
  enum class State : std::uint8_t { unseen, seed, queued, known };
  Buffer<State> states(f.size(), State::unseen);
  MinHeap<Scalar> queue;
  for (const Seed& seed : problem.seeds) {
    if (seed.holds(f[seed.node])) {
      start(seed);
      if (std::exchange(states[seed.node], State::seed) == State::unseen) {
        queue.push({f[seed.node], static_cast<Node>(seed.node)});
      }
    }
  }
  std::vector<Parent> parents;
  while (!queue.empty()) {
    const Index u = queue.pop().node;
    if (states[u] == State::queued) {
      find_parents(problem.axes, f, u, [&](Index v) { return states[v] == State::known; }, parents);
      inherit(u, parents);
    }
    states[u] = State::known;
    for_each_neighbor(problem.axes, u, [&](Index v) {
      if (states[v] == State::unseen && f[v] < infinity<Scalar>) {
        states[v] = State::queued;
        queue.push({f[v], static_cast<Node>(v)});
      }
    });
  }
}

/// Carries each source's indicator function downstream, keeping the two largest at each node.
/// Following only the strongest parent would bend the borders toward the axes.
template <Real Scalar>
Vector<Index> nearest_sources(const GridProblem<Scalar>& problem, const Vector<Scalar>& f) {
  struct Claim {
    Node source = -1;
    float share = 0;
  };
  Buffer<std::array<Claim, 2>> claims(f.size(), {});
  std::vector<Claim> pool;
  follow_characteristics(
      problem, f,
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

}  // namespace detail

/// Extends a quantity from the sources along the characteristics of `solution`: ∇f · ∇g = 0, to
/// first order. Unreached nodes get NaN. O(n log n).
///
/// `source_values` has one value for each node of `problem.boundary`, and then one for each point
/// source. Throws `InvalidArgument` for a wrong size, or a value that is not finite.
template <Real Scalar>
Vector<Scalar> extend_from_sources(const Grid<Scalar>& grid,
                                   const std::type_identity_t<Problem<Scalar>>& problem,
                                   const StationarySolution<Scalar>& solution,
                                   const Numbers& source_values) {
  const detail::GridProblem<Scalar> checked(grid, problem);
  detail::require_size("the solution", solution.values.size(), checked.nodes);
  if (source_values.size() != checked.source_count()) {
    detail::refuse("source_values has ", source_values.size(), " values, but there are ",
                   checked.source_count(), " sources");
  }
  detail::require_finite<double>("source_values", source_values, source_values.size());
  Vector<Scalar> g =
      Vector<Scalar>::Constant(checked.nodes, std::numeric_limits<Scalar>::quiet_NaN());
  detail::follow_characteristics(
      checked, solution.values,
      [&](const detail::Seed& seed) {
        g[seed.node] = static_cast<Scalar>(source_values[seed.source]);
      },
      [&](Index u, const std::vector<detail::Parent>& parents) {
        double sum = 0;
        for (const detail::Parent& parent : parents) {
          sum += parent.share * g[parent.node];
        }
        g[u] = static_cast<Scalar>(sum);
      });
  return g;
}

}  // namespace eikonal
