#pragma once

#include <eikonal/graph/detail/building/sparse_edges.hpp>
#include <eikonal/graph/graph.hpp>

#include <Eigen/SparseCore>

#include <concepts>

namespace eikonal {

/// A sparse Eigen matrix, map or expression of `float` or `double`.
template <class T>
concept RealSparseMatrix = Real<typename T::Scalar> && requires(const T& matrix) {
  []<class Derived>(const Eigen::SparseMatrixBase<Derived>&) {}(matrix);
};

/// The graph in which the front travels from i to j with weight `weights(i, j)`, as in SciPy.
///
/// The matrix is n × n and need not be symmetric. Zeros and the diagonal are no edges; +∞ is an
/// edge of length 0. Throws `InvalidArgument` for an entry that is negative or NaN.
template <RealSparseMatrix Sparse>
Graph<typename Sparse::Scalar> graph_from_weights(const Sparse& weights) {
  return detail::graph_from_sparse<typename Sparse::Scalar>(weights, detail::EdgeValue::weight);
}

/// As `graph_from_weights`, with w = 1 / length. A stored 0 is an edge; +∞ is none.
template <RealSparseMatrix Sparse>
Graph<typename Sparse::Scalar> graph_from_lengths(const Sparse& lengths) {
  return detail::graph_from_sparse<typename Sparse::Scalar>(lengths, detail::EdgeValue::length);
}

/// The matrix from which `graph_from_weights` makes this graph.
/// Throws `InvalidArgument` if `StorageIndex` cannot count its entries.
template <std::signed_integral StorageIndex = int, Real Scalar>
Eigen::SparseMatrix<Scalar, Eigen::ColMajor, StorageIndex> weight_matrix(
    const Graph<Scalar>& graph) {
  return detail::to_sparse<StorageIndex>(graph, detail::EdgeValue::weight);
}

/// The matrix from which `graph_from_lengths` makes this graph.
/// Throws `InvalidArgument` if `StorageIndex` cannot count its entries.
template <std::signed_integral StorageIndex = int, Real Scalar>
Eigen::SparseMatrix<Scalar, Eigen::ColMajor, StorageIndex> length_matrix(
    const Graph<Scalar>& graph) {
  return detail::to_sparse<StorageIndex>(graph, detail::EdgeValue::length);
}

}  // namespace eikonal
