#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/parallel.hpp>
#include <eikonal/core/short_sort.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/spatial/sorted_points.hpp>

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

/// Edges that `find(i, arcs)` gives between distinct points, with weight 1 / length in the points'
/// own unit, as edges between all points. A repeat is joined to its first by an edge of length 0.
/// Rules in `options` may cut that edge, so under them it gets the edges of its first as well.
template <Real Scalar, class Options, class Find>
Edges<Scalar> edges_with_repeats(const SortedPoints& points, const DistinctPoints& distinct,
                                 const Options& options, const Find& find) {
  const auto directed =
      collect_edges<Scalar>(points.rows.rows(), options.threads, [&](Index u, Buffer<Arc>& arcs) {
        const Node group = distinct.group[u];
        const Node first = distinct.firsts[group];
        if (first == u || options.filter || options.length) {
          find(group, arcs);
        }
        for (Arc& arc : arcs) {
          arc = {distinct.firsts[arc.to], arc.weight / points.unit};
        }
        if (first != u) {
          arcs.push_back({first, infinity<double>});
        }
      });
  return symmetrized(directed, options.threads);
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

/// Applies a caller's rules to a symmetric graph. `own_length(u, v, weight)` is the builder's.
template <Real Scalar, class OwnLength>
void apply_rules(GraphStorage<Scalar>& graph, const EdgeFilter& filter, const EdgeLength& length,
                 int threads, const OwnLength& own_length) {
  if (!filter && !length) {
    return;
  }
  const auto ruled = [&](Index u, Index v, double weight) -> double {
    const Index from = graph.ordering.caller_index(u);
    const Index to = graph.ordering.caller_index(v);
    if (weight == 0 || (filter && !filter(from, to))) {
      return 0;
    }
    if (!length) {
      return weight;
    }
    const double own = own_length(u, v, weight);
    const double given = length(from, to, own);
    if (!(given >= 0)) {
      refuse("length(", from, ", ", to, ") is ", given, "; it must be at least 0");
    }
    return own > 0 ? weight * (own / std::abs(given)) : std::min(weight, 1 / std::abs(given));
  };
  Edges<Scalar>& edges = graph.outgoing;
  parallel_for(edges.lists.rows(), 512, threads, [&](Range rows) {
    for (Index u = rows.begin; u < rows.end; ++u) {
      for (Index entry = edges.lists.offsets[u]; entry < edges.lists.offsets[u + 1]; ++entry) {
        edges.weights[entry] =
            static_cast<Scalar>(ruled(u, edges.lists.items[entry], edges.weights[entry]));
      }
    }
  });
  find_reverse(graph);
}

/// The graph of symmetric edges whose weights are 1 / length, under the rules in `options`.
template <Real Scalar, class Options>
Graph<Scalar> geodesic_graph(Ordering&& ordering, Edges<Scalar> edges, const Options& options) {
  GraphStorage<Scalar> graph{.ordering = std::move(ordering), .outgoing = std::move(edges)};
  apply_rules(graph, options.filter, options.length, options.threads,
              [](Index, Index, double weight) { return 1 / weight; });
  limit_by_weights(graph);
  return Graph<Scalar>(std::move(graph));
}

}  // namespace eikonal::detail
