#pragma once

#include <eikonal/learning/detail/class_balance.hpp>
#include <eikonal/learning/detail/class_costs.hpp>
#include <eikonal/learning/detail/density.hpp>

#include <cmath>

namespace eikonal {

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

template <Real Scalar>
Classification<Scalar> classify_points(const Matrix<Scalar>& points, const Eigen::VectorXi& labels,
                                       const ClassifyOptions& options) {
  require_priors(options.class_priors, nodes_by_class(labels, points.rows()));
  return classify(learning_graph(points, options.neighbors,
                                 {.weights = KnnWeights::gaussian,
                                  .threads = options.threads,
                                  .candidates = options.candidates}),
                  labels, options);
}

}  // namespace detail

template <Real Scalar>
Classification<Scalar> classify(const Graph<Scalar>& graph, const Eigen::VectorXi& labels,
                                const ClassifyOptions& options) {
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

}  // namespace eikonal
