#pragma once

#include <eikonal/core/buffer.hpp>
#include <eikonal/graph/graph.hpp>

#include <algorithm>
#include <span>

namespace eikonal::detail {

/// Finds the stored edges along which a value can be lowered.
///
/// Both the stationary and the implicit equation give each node v a slope s(v) to keep to. An edge
/// from u lowers v just if it is steeper than that: w (f(v) − f(u)) > s(v).
template <Real Scalar>
class GraphFront {
 public:
  explicit GraphFront(const GraphStorage<Scalar>& graph) : graph_(&graph) {}

  /// Calls `visit(v, Link)` for each edge from u that is too steep.
  template <class Visitor>
  void for_each_steep_edge(Index u, const Buffer<Scalar>& values, const Buffer<Scalar>& slopes,
                           const Visitor& visit) const {
    const Edges<Scalar>& edges = graph_->outgoing;
    const Range row = edges.lists.range(u);
    const Scalar value = values[u];
    for (Index entry = row.begin; entry < row.end; ++entry) {
      const Node v = edges.lists.items[entry];
      if (edges.weights[entry] * (values[v] - value) > slopes[v]) {
        visit(v, graph_->link(entry));
      }
    }
  }

  /// Fetches rows ahead of a loop that is at position i of `count`, where `node(i)` is its node.
  template <class NodeAt>
  void look_ahead(Index i, Index count, const NodeAt& node) const {
    const Edges<Scalar>& edges = graph_->outgoing;
    if (i + 12 < count) {
      prefetch(&edges.lists.offsets[node(i + 12)]);
    }
    if (i + 6 < count) {
      const Index first = edges.lists.offsets[node(i + 6)];
      const Index last = std::min(edges.lists.offsets[node(i + 6) + 1], first + 64);
      for (Index entry = first; entry < last + 8; entry += 8) {
        prefetch(&edges.weights[entry]);
        prefetch(&edges.lists.items[entry]);
      }
    }
  }

  /// Calls `visit(v, Link)` for some edges from u, as a sample of their costs.
  template <class Visitor>
  void sample_edges(Index u, const Visitor& visit) const {
    const Range row = graph_->outgoing.lists.range(u);
    for (Index entry = row.begin; entry < row.end; entry += 1 + (row.size() / 32)) {
      visit(graph_->outgoing.lists.items[entry], graph_->link(entry));
    }
  }

 private:
  const GraphStorage<Scalar>* graph_;
};

template <Real Scalar>
GraphFront<Scalar> make_front(const GraphStorage<Scalar>& graph) {
  return GraphFront<Scalar>(graph);
}

}  // namespace eikonal::detail
