#pragma once

#include <eikonal/graph/graph.hpp>

#include <Eigen/SparseCore>

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <limits>

namespace eikonal {

/// A sparse Eigen matrix, map or expression of `float` or `double`.
template <class T>
concept RealSparseMatrix = Real<typename T::Scalar> && requires(const T& matrix) {
  []<class Derived>(const Eigen::SparseMatrixBase<Derived>&) {}(matrix);
};

namespace detail {

/// What the entries of a matrix say about the edges.
enum class EdgeValue : std::uint8_t { weight, length };

template <Real Scalar>
using SparseRows = Eigen::SparseMatrix<Scalar, Eigen::RowMajor, Index>;

template <Real Scalar>
Graph<Scalar> graph_from_sparse(SparseRows<Scalar> matrix, EdgeValue kind);

template <std::signed_integral StorageIndex, Real Scalar>
Eigen::SparseMatrix<Scalar, Eigen::ColMajor, StorageIndex> to_sparse(const Graph<Scalar>& graph,
                                                                     EdgeValue kind) {
  const GraphStorage<Scalar>& storage = storage_of(graph);
  const Index size = std::max(graph.size(), storage.outgoing.lists.offsets.back());
  if (size > std::numeric_limits<StorageIndex>::max()) {
    refuse("the matrix needs indices up to ", size, ", too many for its index type; ask for ",
           kind == EdgeValue::weight ? "weight" : "length", "_matrix<std::int64_t>");
  }
  Buffer<Eigen::Triplet<Scalar, StorageIndex>> entries;
  storage.outgoing.for_each([&](Index u, Index v, Index entry) {
    const Link<Scalar> link = storage.link(entry);
    entries.push_back({static_cast<StorageIndex>(storage.ordering.caller_index(u)),
                       static_cast<StorageIndex>(storage.ordering.caller_index(v)),
                       kind == EdgeValue::weight ? link.weight : link.cost(1)});
  });
  Eigen::SparseMatrix<Scalar, Eigen::ColMajor, StorageIndex> matrix(graph.size(), graph.size());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace detail

/// The graph in which the front travels from i to j with weight `weights(i, j)`, as in SciPy.
///
/// Throws `InvalidArgument` for an entry that is negative or NaN.
/// @param weights n × n, and not necessarily symmetric. Zeros and the diagonal are no edges; +∞ is
///   an edge of length 0.
template <RealSparseMatrix Sparse>
Graph<typename Sparse::Scalar> graph_from_weights(const Sparse& weights) {
  return detail::graph_from_sparse<typename Sparse::Scalar>(weights, detail::EdgeValue::weight);
}

/// As `graph_from_weights`, with w = 1 / length.
/// @param lengths n × n. A stored 0 is an edge, and +∞ is none.
template <RealSparseMatrix Sparse>
Graph<typename Sparse::Scalar> graph_from_lengths(const Sparse& lengths) {
  return detail::graph_from_sparse<typename Sparse::Scalar>(lengths, detail::EdgeValue::length);
}

/// The matrix from which `graph_from_weights` makes this graph.
/// Throws `InvalidArgument` if `StorageIndex` cannot count its entries.
/// @usual{graph}
template <std::signed_integral StorageIndex = int, Real Scalar>
Eigen::SparseMatrix<Scalar, Eigen::ColMajor, StorageIndex> weight_matrix(
    const Graph<Scalar>& graph) {
  return detail::to_sparse<StorageIndex>(graph, detail::EdgeValue::weight);
}

/// The matrix from which `graph_from_lengths` makes this graph.
/// Throws `InvalidArgument` if `StorageIndex` cannot count its entries.
/// @usual{graph}
template <std::signed_integral StorageIndex = int, Real Scalar>
Eigen::SparseMatrix<Scalar, Eigen::ColMajor, StorageIndex> length_matrix(
    const Graph<Scalar>& graph) {
  return detail::to_sparse<StorageIndex>(graph, detail::EdgeValue::length);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/graph/detail/definitions/sparse.ipp>
#endif
