#pragma once

#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/graph/detail/building/assembly.hpp>
#include <eikonal/graph/detail/building/ruled_edges.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

namespace eikonal::detail {

/// Builds the edges of a graph whose points may repeat. `find(i, arcs)` gives the arcs from the
/// i-th distinct point to other distinct points, with weight 1 / length in this `unit`.
///
/// A repeated point is joined to its first copy by an edge of length 0. But rules in `options` may
/// separate the copies, as along a seam. With rules, each copy therefore has edges of its own, and
/// each edge goes to the first copy of its far end that the rules allow. A copy is then also joined
/// to the first few of its own group, since all pairs would take quadratic memory.
template <Real Scalar, class Options, class Find>
void join_with_repeats(GraphStorage<Scalar>& graph, const Repeats& distinct, double unit,
                       const Options& options, const Execution& execution, const Find& find) {
  constexpr std::size_t few_copies = 16;
  const bool has_rules = options.filter || options.length;
  const Lists copies = group_by_row(distinct.firsts.size(), [&](const auto& add) {
    for (Index u = 0; u < distinct.group.size(); ++u) {
      add(distinct.group[u], u);
    }
  });
  const auto is_open = [&](Index u, Index v, double length) {
    const Index from = graph.ordering.caller_index(u);
    const Index to = graph.ordering.caller_index(v);
    return (!options.filter || options.filter(from, to)) &&
           (!options.length || !std::isinf(options.length(from, to, length)));
  };
  const bool has_repeats = distinct.firsts.size() < distinct.group.size();
  const auto arc_to = [&](Index u, Node group, double weight) {
    if (!has_repeats) {
      return Arc{group, weight};
    }
    const std::span<const Node> ends = copies[group];
    // The last copy needs no test: if the rules forbid it too, they drop the edge later.
    const auto end = std::find_if(ends.begin(), ends.end() - 1, [&](Node v) {
      return v == u || is_open(u, v, 1 / weight) || is_open(v, u, 1 / weight);
    });
    return Arc{*end, weight};
  };
  graph.outgoing =
      symmetric_edges<Scalar>(distinct.group.size(), execution, [&](Index u, Buffer<Arc>& arcs) {
        const Node group = distinct.group[u];
        const bool is_first = distinct.firsts[group] == u;
        if (is_first || has_rules) {
          find(group, arcs);
        }
        for (Arc& arc : arcs) {
          arc = arc.weight > 0 ? arc_to(u, arc.to, arc.weight / unit)
                               : Arc{distinct.firsts[arc.to], 0};
        }
        if (!is_first) {
          arcs.push_back(arc_to(u, group, infinity<double>));
        }
        for (const Node v :
             copies[group].first(has_rules ? std::min(copies[group].size(), few_copies) : 0)) {
          arcs.push_back({v, infinity<double>});
        }
      });
  finish_under_rules(graph, options, [](Index, Index, double weight) { return 1 / weight; });
}

}  // namespace eikonal::detail
