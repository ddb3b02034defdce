#pragma once

#include <eikonal/nonlocal/detail/directed/scaled_edges.hpp>
#include <eikonal/nonlocal/detail/point_sources.hpp>
#include <eikonal/nonlocal/detail/stationary_state.hpp>

#include <memory>

namespace eikonal::detail {

template <Real Scalar>
Buffer<PointSeed> first_order_seeds(const GraphStorage<Scalar>& graph,
                                    const Problem<Scalar>& problem, int threads) {
  if (graph.embedding.faces) {
    Buffer<PointSeed> seeds = graph.embedding.faces->seeds(in_double(problem));
    for (PointSeed& seed : seeds) {
      seed.node = graph.ordering.node(seed.node);
    }
    return seeds;
  }
  const PointSpace<Scalar> space(graph);
  PointMedium<Scalar> medium(space, problem, threads);
  return point_seeds(space, medium, problem);
}

/// Solves a checked problem at first order, or one with fewer sources.
template <Real Scalar>
class FirstOrderSolver {
 public:
  FirstOrderSolver(const Graph<Scalar>& graph, const Problem<Scalar>& problem, int threads)
      : plain_(&storage_of(graph)) {
    if (is_directed(problem)) {
      scaled_ = std::make_shared<ScaledEdges<Scalar>>(graph, problem, threads);
    }
  }

  [[nodiscard]] const GraphStorage<Scalar>& edges() const {
    return scaled_ ? storage_of(scaled_->graph()) : *plain_;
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

  StationarySolution<Scalar> operator()(const Problem<Scalar>& problem,
                                        const StationaryOptions& options) const {
    return StationaryState(edges(), problem, options, seeds(problem, options.threads)).finish();
  }

 private:
  const GraphStorage<Scalar>* plain_;
  std::shared_ptr<const ScaledEdges<Scalar>> scaled_;
};

}  // namespace eikonal::detail
