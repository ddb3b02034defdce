#pragma once

#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/graph/detail/building/assembly.hpp>
#include <eikonal/graph/detail/building/ruled_edges.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>

namespace eikonal::detail {

/// Gives a graph the edges of all its points, from those that `find(i, arcs)` gives between the
/// distinct ones, with weight 1 / length in this `unit`.
///
/// A repeat is joined to the first of its copies by an edge of length 0. Rules in `options` may
/// part the copies, as along a seam. Under them each copy has edges of its own, and each edge goes
/// to the first copy that the rules leave open. It is also joined to the first few of its own
/// copies: all pairs would take quadratic memory.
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
    // The last needs no test: if it is closed too, the rules drop the edge.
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
