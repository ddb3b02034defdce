#pragma once

#include <eikonal/core/detail/containers/short_sort.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/graph.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

// The steps that builders share, from edges as they are found to a `Graph`.

namespace eikonal::detail {

/// An edge from the node at hand.
struct Arc {
  Node to;
  double weight;
};

/// Calls `find(u, arcs)` for each node, from several threads, and stores the arcs that it adds.
/// Of those to one node the heaviest stays.
template <Real Scalar, class Find>
Edges<Scalar> collect_edges(Index nodes, int threads, const Find& find) {
  constexpr Index grain = 512;
  Edges<Scalar> edges;
  edges.lists.offsets.resize(nodes + 1);
  Buffer<Buffer<std::pair<Node, Scalar>>> found(divide_up(nodes, grain));
  parallel_for(nodes, grain, threads, [&](Range rows) {
    Buffer<std::pair<Node, Scalar>> kept;
    Buffer<Arc> arcs;
    for (Index u = rows.begin; u < rows.end; ++u) {
      arcs.clear();
      find(u, arcs);
      short_sort(
          arcs, [](const Arc& arc) { return arc.to; },
          [](const Arc& a, const Arc& b) { return a.to < b.to; });
      const Index before = kept.size();
      for (const Arc& arc : arcs) {
        const auto weight = static_cast<Scalar>(arc.weight);
        if (kept.size() > before && kept.back().first == arc.to) {
          kept[kept.size() - 1].second = std::max(kept.back().second, weight);
        } else if (arc.to != u && weight > 0) {
          kept.push_back({arc.to, weight});
        }
      }
      edges.lists.offsets[u + 1] = kept.size() - before;
    }
    found[rows.begin / grain] = std::move(kept);
  });
  edges.lists.accumulate_lengths();
  edges.allocate();
  parallel_for(nodes, grain, threads, [&](Range rows) {
    const auto kept = std::move(found[rows.begin / grain]);
    for (Index entry = edges.lists.offsets[rows.begin]; const auto& [to, weight] : kept) {
      edges.lists.items[entry] = to;
      edges.weights[entry++] = weight;
    }
  });
  return edges;
}

/// Each edge in both directions, with the larger of its two weights.
template <Real Scalar>
Edges<Scalar> symmetrized(const Edges<Scalar>& edges, int threads) {
  const Edges<Scalar> reverse = edges.transposed();
  return collect_edges<Scalar>(edges.lists.rows(), threads, [&](Index u, Buffer<Arc>& arcs) {
    Range own = edges.lists.range(u);
    Range other = reverse.lists.range(u);
    while (own.size() + other.size() > 0) {
      const bool take_own =
          other.size() == 0 ||
          (own.size() > 0 && edges.lists.items[own.begin] < reverse.lists.items[other.begin]);
      const Edges<Scalar>& from = take_own ? edges : reverse;
      const Index entry = (take_own ? own : other).begin++;
      arcs.push_back({from.lists.items[entry], from.weights[entry]});
    }
  });
}

/// Sets the stability limit to 1 / max w.
template <Real Scalar>
void limit_by_weights(GraphStorage<Scalar>& graph) {
  double heaviest = 0;
  for (const Scalar weight : graph.outgoing.weights) {
    graph.has_zero_lengths = graph.has_zero_lengths || std::isinf(weight);
    heaviest = std::isinf(weight) ? heaviest : std::max<double>(heaviest, weight);
  }
  graph.time_step = 1 / heaviest;
}

/// Stores the transpose, unless the graph is symmetric.
template <Real Scalar>
void find_reverse(GraphStorage<Scalar>& graph) {
  Edges<Scalar> reverse = graph.outgoing.transposed();
  bool symmetric = true;
  Index next = 0;
  graph.outgoing.for_each([&](Index u, Index v, Index entry) {
    symmetric = symmetric && next >= reverse.lists.offsets[u] &&
                next < reverse.lists.offsets[u + 1] && reverse.lists.items[next] == v &&
                reverse.weights[next] == graph.outgoing.weights[entry];
    ++next;
  });
  if (!symmetric) {
    graph.reverse = std::move(reverse);
  }
}

}  // namespace eikonal::detail
