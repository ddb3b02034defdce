#pragma once

#include <eikonal/graph/detail/building/assembly.hpp>
#include <eikonal/graph/detail/building/cluster_order.hpp>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

namespace eikonal::detail {

/// Refuses bad entries, and drops those that are no edges.
template <Real Scalar>
void keep_edges(SparseRows<Scalar>& matrix, EdgeValue kind) {
  const std::string_view name = kind == EdgeValue::weight ? "weights" : "lengths";
  if (matrix.rows() != matrix.cols()) {
    refuse(name, " is ", matrix.rows(), " x ", matrix.cols(), "; it must be square");
  }
  require_node_count(name, matrix.rows());
  const Scalar no_edge = kind == EdgeValue::weight ? 0 : infinity<Scalar>;
  matrix.prune([&](Index row, Index column, Scalar value) {
    if (!(value >= 0)) {
      refuse(name, "(", row, ", ", column, ") is ", value, "; it must be at least 0");
    }
    return row != column && value != no_edge;
  });
}

/// The rows of `matrix` in the hidden order, each in increasing order of column.
template <Real Scalar>
Edges<Scalar> reordered_rows(const SparseRows<Scalar>& matrix, const Ordering& ordering) {
  Edges<Scalar> edges;
  edges.lists.offsets.resize(ordering.size() + 1);
  for (Index u = 0; u < ordering.size(); ++u) {
    edges.lists.offsets[u + 1] = matrix.innerVector(ordering.caller_index(u)).nonZeros();
  }
  edges.lists.accumulate_lengths();
  edges.allocate();
  Buffer<std::pair<Node, Scalar>> row;
  for (Index u = 0; u < ordering.size(); ++u) {
    row.clear();
    for (typename SparseRows<Scalar>::InnerIterator it(matrix, ordering.caller_index(u)); it;
         ++it) {
      row.push_back({ordering.node(it.col()), std::abs(it.value())});  // 1 / −0 would be −∞.
    }
    std::ranges::sort(row, {}, &std::pair<Node, Scalar>::first);
    for (Index k = 0, entry = edges.lists.offsets[u]; k < row.size(); ++k, ++entry) {
      edges.lists.items[entry] = row[k].first;
      edges.weights[entry] = row[k].second;
    }
  }
  return edges;
}

template <Real Scalar>
Graph<Scalar> graph_from_sparse(SparseRows<Scalar> matrix, EdgeValue kind) {
  keep_edges(matrix, kind);
  Ordering ordering(cluster_order(matrix.rows(),
                                  [&](Index u, const auto& visit) {
                                    typename SparseRows<Scalar>::InnerIterator it(matrix, u);
                                    for (; it; ++it) {
                                      visit(it.col());
                                    }
                                  }),
                    1);
  Edges<Scalar> edges = reordered_rows(matrix, ordering);
  SparseRows<Scalar>().swap(matrix);
  GraphStorage<Scalar> storage{.ordering = std::move(ordering), .outgoing = std::move(edges)};

  if (kind == EdgeValue::length) {
    storage.lengths = storage.outgoing.weights;
    auto weights =
        Vector<Scalar>::Map(storage.outgoing.weights.data(), storage.outgoing.lists.offsets.back());
    weights = weights.cwiseInverse();
  }
  limit_by_weights(storage);
  find_reverse(storage);
  return Graph<Scalar>(std::move(storage));
}

}  // namespace eikonal::detail
