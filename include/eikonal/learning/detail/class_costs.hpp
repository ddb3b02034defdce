#pragma once

#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/nonlocal/stationary.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace eikonal::detail {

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
                             const std::vector<std::vector<Index>>& sources, const auto& options) {
  Matrix<double> costs(graph.size(), std::ssize(sources));
  parallel_for(costs.cols(), 1, options.threads, [&](Range k) {
    const Problem<Scalar> problem{.boundary = sources[static_cast<std::size_t>(k.begin)],
                                  .potential = potential};
    const Vector<Scalar> distances =
        solve_stationary(graph, problem, {.p = options.p, .threads = 1}).values;
    // This stands for log 0 at a source. It is finite, so that differences of costs are defined.
    constexpr double below_any_logarithm = -1000;
    for (Index u = 0; u < distances.size(); ++u) {
      costs(u, k.begin) = distances[u] > 0 ? std::log(double{distances[u]}) : below_any_logarithm;
    }
  });
  return costs;
}

/// For each class, its labeled nodes and the given share of the nodes that are assigned to it.
/// Nodes with the widest margin over their second-best class are taken first.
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
    std::sort(members[k].begin(), members[k].end());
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

}  // namespace eikonal::detail
