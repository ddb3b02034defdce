#pragma once

#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/graph/knn_weights.hpp>

#include <concepts>
#include <type_traits>

namespace eikonal {

/// Options of `graph_from_neighbors`.
struct NeighborGraphOptions {
  KnnWeights weights = KnnWeights::inverse_length;  ///< How distances become weights.
  EdgeFilter filter{};                              ///< Drops edges.
  EdgeLength length{};                              ///< Changes the edges' lengths.
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
};

namespace detail {

/// In an unsigned type, −1 is the largest number.
template <class Number>
auto as_signed(Number number) {
  if constexpr (std::unsigned_integral<Number>) {
    return static_cast<std::make_signed_t<Number>>(number);
  } else {
    return number;
  }
}

template <Real Scalar>
Graph<Scalar> build_neighbor_graph(const Matrix<double>& indices, const Matrix<Scalar>& distances,
                                   const NeighborGraphOptions& options);

}  // namespace detail

/// The graph that `knn_graph` builds, from neighbors that were found elsewhere, under any distance.
///
/// If two lists disagree on a distance, the shorter counts. The graph keeps no points, so it has
/// first order only. O(n k). Throws `InvalidArgument` for shapes that differ, an index that is no
/// node, or a distance that is negative or not finite.
/// @param indices n × k whole numbers of any type. Row u lists the neighbors of node u in any
///   order; u itself and −1 are passed over.
/// @param distances n × k: the distance to each of those neighbors.
/// @usual{options}
template <class Indices, RealMatrix Distances>
  requires std::is_arithmetic_v<typename Indices::Scalar>
Graph<typename Distances::Scalar> graph_from_neighbors(const Eigen::DenseBase<Indices>& indices,
                                                       const Distances& distances,
                                                       const NeighborGraphOptions& options = {}) {
  using Signed = decltype(detail::as_signed(typename Indices::Scalar{}));
  return detail::build_neighbor_graph<typename Distances::Scalar>(
      indices.derived().template cast<Signed>().template cast<double>(), distances, options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/graph/detail/definitions/graph_from_neighbors.ipp>
#endif
