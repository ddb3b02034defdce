#pragma once

#include <eikonal/core/parallel.hpp>
#include <eikonal/learning/class_balance.hpp>
#include <eikonal/learning/density.hpp>
#include <eikonal/nonlocal/stationary.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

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

/// The known nodes of each class.
inline std::vector<std::vector<Index>> nodes_by_class(const Eigen::VectorXi& labels, Index nodes) {
  require_size("labels", labels.size(), nodes);
  const Index limit = std::max<Index>(nodes, 256);
  std::vector<std::vector<Index>> classes;
  for (Index u = 0; u < nodes; ++u) {
    if (labels[u] < -1 || labels[u] >= limit) {
      refuse("labels[", u, "] is ", labels[u], "; it must be a class in [0, ", limit,
             "), or -1 for unknown");
    }
    if (labels[u] >= 0) {
      const auto label = static_cast<std::size_t>(labels[u]);
      classes.resize(std::max(classes.size(), label + 1));
      classes[label].push_back(u);
    }
  }
  if (classes.empty()) {
    refuse("no node has a label: all ", nodes, " are -1; label at least one node of each class");
  }
  return classes;
}

inline void require_priors(const Eigen::VectorXd& priors,
                           const std::vector<std::vector<Index>>& classes) {
  if (priors.size() > 0 && priors.size() != std::ssize(classes)) {
    refuse("class_priors has ", priors.size(), " values, but the labels name ", classes.size(),
           " classes, from 0; give one a class");
  }
  for (Index k = 0; k < priors.size(); ++k) {
    const bool is_labeled = !classes[static_cast<std::size_t>(k)].empty();
    if (!std::isfinite(priors[k]) || (is_labeled ? priors[k] <= 0 : priors[k] != 0)) {
      refuse("class_priors[", k, "] is ", priors[k],
             is_labeled ? "; it must be positive, as that class has labels"
                        : "; it must be 0, as that class has no label");
    }
  }
}

/// The logarithm of each node's distance from each class's sources.
template <Real Scalar>
Matrix<double> log_distances(const Graph<Scalar>& graph, const Field<Scalar>& potential,
                             const std::vector<std::vector<Index>>& sources,
                             const ClassifyOptions& options) {
  Eigen::MatrixXd costs(graph.size(), sources.size());
  parallel_for(costs.cols(), 1, options.threads, [&](Range k) {
    const Problem<Scalar> problem{.boundary = sources[static_cast<std::size_t>(k.begin)],
                                  .potential = potential};
    const Vector<Scalar> distances =
        solve_stationary(graph, problem, {.p = options.p, .threads = 1}).values;
    // A source is far nearer than any other node, but finitely so, which keeps differences defined.
    costs.col(k.begin) = distances.template cast<double>().unaryExpr(
        [](double d) { return d > 0 ? std::log(d) : -1000; });
  });
  return costs;
}

/// For each class its known nodes, and the given share of its other nodes, widest margin first.
template <Real Scalar>
std::vector<std::vector<Index>> surest_nodes(const Matrix<Scalar>& costs,
                                             const Eigen::VectorXi& labels,
                                             std::vector<std::vector<Index>> classes,
                                             double share) {
  std::vector<std::vector<std::pair<double, Index>>> members(classes.size());
  Vector<Scalar> row;
  for (Index u = 0; u < costs.rows(); ++u) {
    row = costs.row(u);
    Index best = 0;
    if (const double cost = row.minCoeff(&best); labels[u] < 0 && cost < infinity<double>) {
      row[best] = infinity<double>;
      members[static_cast<std::size_t>(best)].emplace_back(cost - row.minCoeff(), u);
    }
  }
  for (std::size_t k = 0; k < classes.size(); ++k) {
    std::ranges::sort(members[k]);
    std::for_each_n(members[k].begin(),
                    std::llround(share * static_cast<double>(members[k].size())),
                    [&](const auto& member) { classes[k].push_back(member.second); });
  }
  return classes;
}

/// The priors as numbers of nodes, among those that some class reaches.
template <Real Cost>
Vector<Cost> class_sizes(const Matrix<Cost>& costs, const Vector<Cost>& priors) {
  const auto reached = static_cast<Cost>(costs.rowwise().minCoeff().array().isFinite().count());
  return priors * (reached / priors.sum());
}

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
  return classify(
      detail::learning_graph(points, options.neighbors, KnnWeights::gaussian, options.threads),
      labels, options);
}

}  // namespace eikonal
