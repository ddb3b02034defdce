#pragma once

#include <eikonal/learning/detail/class_balance.hpp>
#include <eikonal/learning/detail/class_costs.hpp>
#include <eikonal/learning/detail/density.hpp>

#include <cmath>

namespace eikonal {

/// Options of `classify`.
struct ClassifyOptions {
  /// The sizes of the classes, in any unit. If given, the classes get about those shares.
  Numbers class_priors{};
  /// From points: the k of the `knn_graph`.
  Index neighbors = 12;
  /// Of the p-family. A low p trusts many routes between two nodes over one short one.
  double p = 1;
  /// α in P = r^α, where r is the distance to the k-th neighbor. It applies to a `knn_graph` only.
  double density_exponent = 3;
  /// In each round after the first, the surest nodes of each class join its sources: by the last,
  /// half of them.
  int rounds = 2;
  /// 0 for all. The result does not depend on it.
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

/// Gives each node without a label the class whose cost, a logarithm, is least.
template <Real Scalar, Real Cost>
Classification<Scalar> cheapest_classes(const Matrix<Cost>& costs, const Eigen::VectorXi& labels) {
  Classification<Scalar> result{.labels = labels,
                                .scores = Matrix<Scalar>::Zero(costs.rows(), costs.cols())};
  for (Index u = 0; u < costs.rows(); ++u) {
    if (labels[u] >= 0) {
      result.scores(u, labels[u]) = 1;
    } else if (const Cost least = costs.row(u).minCoeff(); least < infinity<Cost>) {
      costs.row(u).minCoeff(&result.labels[u]);
      const Vector<Cost> closeness =
          costs.row(u).unaryExpr([&](Cost cost) { return std::exp(least - cost); });
      result.scores.row(u) = (closeness / closeness.sum()).template cast<Scalar>();
    }
  }
  return result;
}

}  // namespace detail

/// Spreads a few labels to all nodes: each goes to the class whose front reaches it first.
///
/// `labels` has a class from 0 up for each node, or −1 where it is unknown; known ones stay. It
/// costs one solve for each class and round. Throws `InvalidArgument` if no label is known, or the
/// priors do not fit the classes.
template <Real Scalar>
Classification<Scalar> classify(const Graph<Scalar>& graph, const Eigen::VectorXi& labels,
                                const ClassifyOptions& options = {}) {
  const auto known = detail::nodes_by_class(labels, graph.size());
  const Eigen::VectorXd& priors = options.class_priors;
  detail::require_priors(priors, known);
  detail::require_positive("rounds", options.rounds);
  const Field<Scalar> potential = detail::density_potential(graph, options.density_exponent);

  Matrix<double> costs;
  for (int round = 0; round < options.rounds; ++round) {
    costs = detail::log_distances(
        graph, potential,
        round == 0 ? known
                   : detail::surest_nodes(costs, labels, known, 0.5 * round / (options.rounds - 1)),
        options);
    if (priors.size() > 0) {
      detail::balance_classes(costs, detail::class_sizes(costs, priors));
    }
  }

  return detail::cheapest_classes<Scalar>(costs, labels);
}

/// The same for points, one a row, on their `knn_graph` with `KnnWeights::gaussian`.
template <RealMatrix Points>
Classification<typename Points::Scalar> classify(const Points& points,
                                                 const Eigen::VectorXi& labels,
                                                 const ClassifyOptions& options = {}) {
  detail::require_priors(options.class_priors, detail::nodes_by_class(labels, points.rows()));
  return classify(detail::learning_graph(points, options.neighbors,
                                         {.weights = KnnWeights::gaussian,
                                          .threads = options.threads,
                                          .candidates = options.candidates}),
                  labels, options);
}

}  // namespace eikonal
