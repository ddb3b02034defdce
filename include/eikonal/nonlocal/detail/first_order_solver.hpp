#pragma once

#include <eikonal/nonlocal/detail/placing.hpp>
#include <eikonal/nonlocal/detail/scaled_edges.hpp>
#include <eikonal/nonlocal/detail/stationary_state.hpp>
#include <eikonal/points/detail/point_sources.hpp>
#include <eikonal/spatial/detail/space/space.hpp>

#include <cmath>
#include <optional>
#include <utility>

namespace eikonal::detail {

/// Solves a checked problem at first order, from all or some of its sources. The graph and the
/// problem must outlive this.
template <Real Scalar>
class FirstOrderSolver {
 public:
  FirstOrderSolver(const Graph<Scalar>& graph, const Problem<Scalar>& problem, int threads)
      : graph_(graph), potential_(problem.potential), scaled_(graph) {
    if (is_directed(problem)) {
      scaled_ =
          factors_.emplace(graph, potential_, checked_fields(graph, problem)).scaled_edges(threads);
    }
  }

  [[nodiscard]] const GraphStorage<Scalar>& edges() const { return storage_of(scaled_); }

  /// The metric and the drift, or null.
  [[nodiscard]] const Anisotropy* fields() const {
    return factors_ ? &factors_->fields() : nullptr;
  }

  /// The factor by which the metric and the drift lengthen a step at a node.
  [[nodiscard]] double factor(const Vector3& step, Index u) const {
    return factors_ ? (*factors_)(step, u) : 1;
  }

  /// The seeds of the point sources, with their values.
  [[nodiscard]] Buffer<PointSeed> seeds(const Sources<Scalar>& sources) const {
    if (sources.points().size() == 0) {
      return {};
    }
    const PlacedProblem placed = placed_problem(graph_, sources);
    Buffer<PointSeed> result = plain_seeds(placed);
    for (PointSeed& seed : result) {
      const double own = factor(seed.offset, seed.node);
      seed.length *= own;
      seed.value *= own;
    }
    return from_sources(placed, std::move(result));
  }

  /// For p = ∞. A program that needs no other does not compile the p-family.
  [[nodiscard]] StationarySolution<Scalar> cheapest_paths(const Sources<Scalar>& sources,
                                                          const StationaryOptions& options) const {
    StationaryState state(edges().ordering, potential_, sources, options, seeds(sources));
    state.settle(edges());
    return state.finish();
  }

  StationarySolution<Scalar> operator()(const Sources<Scalar>& sources,
                                        const StationaryOptions& options) const {
    if (std::isinf(options.p)) {
      return cheapest_paths(sources, options);
    }
    StationaryState state(edges().ordering, potential_, sources, options, seeds(sources));
    state.settle_sums(edges());
    return state.finish();
  }

 private:
  /// What `space_of(graph).seeds` gives. That call would compile high order into every program.
  [[nodiscard]] Buffer<PointSeed> plain_seeds(const PlacedProblem& placed) const {
    if (const auto& space = outline_of(graph_).embedding.own_space) {
      return space->seeds(placed, placed.points);
    }
    const PointManifold<Scalar> manifold(storage_of(graph_));
    PointMedium<Scalar> medium(manifold, placed);
    return point_seeds(manifold, medium, placed.points);
  }

  const Graph<Scalar>& graph_;
  const Field<Scalar>& potential_;
  std::optional<StepFactors<Scalar>> factors_;
  Graph<Scalar> scaled_;
};

}  // namespace eikonal::detail
