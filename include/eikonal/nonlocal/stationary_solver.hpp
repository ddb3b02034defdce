#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/nonlocal/detail/node_data.hpp>
#include <eikonal/nonlocal/detail/node_marching.hpp>
#include <eikonal/nonlocal/domain.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

namespace eikonal {

/// The result of `StationarySolver::solve`: the nodes that were reached, in order of value.
template <Real Scalar = double>
struct Reached {
  std::vector<Index> nodes{};    ///< Their numbers in the graph.
  std::vector<Scalar> values{};  ///< f at each of those nodes.
};

/// Solves many stationary problems on one graph with one potential. After O(n) to set it up, a
/// solve costs only as much as the region that it visits. Each thread needs its own copy.
///
/// It is for small regions: over a whole graph, `solve_stationary` is 3 to 4 times as fast.
template <Real Scalar = double>
class StationarySolver {
 public:
  /// Throws `InvalidArgument` for a potential that does not fit the graph.
  /// @usual{graph}
  /// @param potential P for all solves: a number, or one value a node.
  explicit StationarySolver(Graph<Scalar> graph,
                            const std::type_identity_t<Field<Scalar>>& potential = 1)
      : graph_(std::move(graph)),
        potential_(detail::shared_potential(graph_, potential)),
        marching_(storage_of(graph_), *potential_) {}

  /// Solves at first order. Throws `InvalidArgument` for a node out of range, or for high order.
  /// @param boundary The sources, at which f = 0.
  /// @param options Of these it uses `max_distance`, `targets`, `p` and `progress`.
  Reached<Scalar> solve(const std::vector<Index>& boundary, const StationaryOptions& options = {}) {
    detail::require_nodes("boundary", boundary, graph_.size());
    detail::require_first_order(options.order);
    detail::Cutoff cutoff = detail::make_cutoff(ordering(), options);
    marching_.clear();
    for (const Index source : boundary) {
      marching_.add_source(ordering().node(source), 0);
    }
    marching_.run(options.p, cutoff);
    limit_ = cutoff.limit([&](Index u) { return marching_.value(u); });

    Reached<Scalar> reached;
    for (const detail::Node u : marching_.settled()) {
      reached.nodes.push_back(ordering().caller_index(u));
      reached.values.push_back(marching_.value(u));
    }
    detail::Meter(options.progress).finish();
    return reached;
  }

  /// f at a node after the last solve; +∞ if that did not reach it.
  /// @usual{node}
  [[nodiscard]] Scalar value(Index node) const {
    detail::require_node("node", node, graph_.size());
    const Scalar found = marching_.value(ordering().node(node));
    return found <= limit_ ? found : detail::infinity<Scalar>;
  }

  /// The nodes from `node` back to its source, in the last solve; none if that did not reach it.
  /// @usual{node}
  [[nodiscard]] std::vector<Index> shortest_path(Index node) const {
    std::vector<Index> path;
    for (detail::Node u = std::isfinite(value(node)) ? ordering().node(node) : -1; u >= 0;
         u = marching_.parent(u)) {
      path.push_back(ordering().caller_index(u));
    }
    return path;
  }

 private:
  [[nodiscard]] const detail::Ordering& ordering() const { return storage_of(graph_).ordering; }

  Graph<Scalar> graph_;
  std::shared_ptr<const detail::Buffer<Scalar>> potential_;
  detail::NodeMarching<Scalar> marching_;
  double limit_ = 0;
};

}  // namespace eikonal
