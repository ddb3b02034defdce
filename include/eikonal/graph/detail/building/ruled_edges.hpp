#pragma once

#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/graph/detail/building/assembly.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// Applies the caller's `filter` and `length` rules to a symmetric graph. `own_length(u, v,
/// weight)` is the length that the builder gave an edge.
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

/// The embedding of a graph with these options, from the first `axes` coordinates of its points.
template <class Options>
Embedding embedding_of(const SortedPoints& points, Index axes, const Options& options) {
  Embedding embedding(points.rows.rows(), axes, points.unit, static_cast<bool>(options.length),
                      [&](Index u, Index axis) { return points.rows(u, axis); });
  std::copy_n(points.origin.data(), std::min<Index>(axes, 3), embedding.origin.parts.data());
  return embedding;
}

/// Puts a symmetric graph under the rules in `options`, and sets the stability limit of its
/// weights.
template <Real Scalar, class Options, class OwnLength>
void finish_under_rules(GraphStorage<Scalar>& graph, const Options& options,
                        const OwnLength& own_length) {
  apply_rules(graph, options.filter, options.length, options.threads, own_length);
  limit_by_weights(graph);
}

}  // namespace eikonal::detail
