#pragma once

#include <eikonal/nonlocal/detail/directed/scaled_edges.hpp>
#include <eikonal/nonlocal/detail/point_sources.hpp>
#include <eikonal/nonlocal/detail/stationary_state.hpp>

#include <optional>
#include <string_view>

namespace eikonal::detail {

/// `list` is what messages call the point sources.
template <Real Scalar>
Buffer<PointSeed> first_order_seeds(const GraphStorage<Scalar>& graph,
                                    const Problem<Scalar>& problem, int threads,
                                    std::string_view list = "point_sources") {
  if (graph.embedding.faces) {
    Buffer<PointSeed> seeds = graph.embedding.faces->seeds(in_double(problem), list);
    for (PointSeed& seed : seeds) {
      seed.anchor = seed.node = graph.ordering.node(seed.node);
    }
    return seeds;
  }
  const PointSpace<Scalar> space(graph);
  PointMedium<Scalar> medium(space, problem, threads);
  return point_seeds(space, medium, problem, list);
}

/// Solves a checked problem at first order, or one with fewer sources.
template <Real Scalar>
class FirstOrderSolver {
 public:
  FirstOrderSolver(const Graph<Scalar>& graph, const Problem<Scalar>& problem, int threads)
      : plain_(&storage_of(graph)) {
    if (is_directed(problem)) {
      scaled_.emplace(graph, problem, threads);
    }
  }

  [[nodiscard]] const GraphStorage<Scalar>& edges() const {
    return scaled_ ? storage_of(scaled_->graph()) : *plain_;
  }

  /// The metric and the drift, or null.
  [[nodiscard]] const Anisotropy* fields() const { return scaled_ ? &scaled_->fields() : nullptr; }

  /// By which they lengthen a step at a node.
  [[nodiscard]] double factor(const Vector3& step, Index u) const {
    return scaled_ ? scaled_->factor(step, u) : 1;
  }

  [[nodiscard]] Buffer<PointSeed> seeds(const Problem<Scalar>& problem, int threads) const {
    Buffer<PointSeed> result;
    if (!problem.point_sources.empty()) {
      result = first_order_seeds(*plain_, problem, threads);
    }
    if (scaled_) {
      scaled_->scale(result, problem);
    }
    return result;
  }

  template <class Options = StationaryOptions>
  StationarySolution<Scalar> operator()(const Problem<Scalar>& problem,
                                        const Options& options) const {
    return StationaryState(edges(), problem, options, seeds(problem, options.threads)).finish();
  }

 private:
  const GraphStorage<Scalar>* plain_;
  std::optional<ScaledEdges<Scalar>> scaled_;
};

}  // namespace eikonal::detail
