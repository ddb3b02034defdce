#pragma once

#include <eikonal/graph/knn_graph.hpp>
#include <eikonal/nonlocal/stationary.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <cmath>
#include <concepts>
#include <vector>

namespace eikonal {

/// Options of `classify`.
struct ClassifyOptions {
  /// The sizes of the classes, in any unit. If given, the classes get about those shares.
  Numbers class_priors{};
  /// From points: the k of the `knn_graph`.
  Index neighbors = 12;
  /// The exponent `StationaryOptions::p`. A low p trusts many routes over one short one.
  double p = 1;
  /// α in P = r^α, where r is the distance to the k-th neighbor. It applies to a `knn_graph` only.
  /// With one label a class and no priors, 0 tends to be more accurate.
  double density_exponent = 3;
  /// The number of rounds. In each after the first, the surest nodes of each class join its
  /// sources, until in the last round half of the class has.
  int rounds = 2;
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
  /// From points: as in `KnnGraphOptions`. A few thousand make a large table much faster.
  Index candidates = 0;
};

/// The result of `classify`.
template <Real Scalar = double>
struct Classification {
  /// The class of each node, or −1 if no label reaches it.
  Eigen::VectorXi labels{};
  /// One row a node and one column a class. A row adds up to 1, or is 0 for a node with no class.
  /// A score is in proportion to the inverse distance from the class; it is no probability.
  Matrix<Scalar> scores{};
};

namespace detail {

template <Real Scalar>
Classification<Scalar> classify_points(const Matrix<Scalar>& points, const Eigen::VectorXi& labels,
                                       const ClassifyOptions& options);

template <std::integral Label>
Eigen::VectorXi label_vector(const std::vector<Label>& labels) {
  Eigen::VectorXi result(std::ssize(labels));
  for (Index u = 0; const Label label : labels) {
    if (!std::in_range<int>(+label)) {
      refuse("labels[", u, "] is ", +label, "; it must be a class from 0 up, or -1 for unknown");
    }
    result[u++] = static_cast<int>(+label);
  }
  return result;
}

}  // namespace detail

/// Spreads a few labels to all nodes: each goes to the class whose front reaches it first.
///
/// It costs one solve for each class and round. Throws `InvalidArgument` if no label is known, or
/// the priors do not fit the classes.
/// @usual{graph,labels,options}
template <Real Scalar>
Classification<Scalar> classify(const Graph<Scalar>& graph, const Eigen::VectorXi& labels,
                                const ClassifyOptions& options = {});

/// Classifies points on their `knn_graph` with `KnnWeights::gaussian`.
/// @usual{points,labels,options}
template <detail::PointSet Points>
Classification<detail::ScalarOf<Points>> classify(const Points& points,
                                                  const Eigen::VectorXi& labels,
                                                  const ClassifyOptions& options = {}) {
  return detail::classify_points(detail::checked_points(points), labels, options);
}

/// Classifies with the labels in a `std::vector`.
/// @param graph_or_points A `Graph`, or points with one a row.
/// @usual{labels,options}
template <class Nodes, std::integral Label>
  requires detail::PointSet<Nodes> || std::same_as<Nodes, Graph<typename Nodes::Scalar>>
auto classify(const Nodes& graph_or_points, const std::vector<Label>& labels,
              const ClassifyOptions& options = {}) {
  return classify(graph_or_points, detail::label_vector(labels), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/learning/detail/definitions/classify.ipp>
#endif
