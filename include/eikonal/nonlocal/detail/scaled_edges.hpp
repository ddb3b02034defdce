#pragma once

#include <eikonal/core/detail/local_norm.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/nonlocal/detail/medium_sites.hpp>
#include <eikonal/spatial/detail/space/placed_problem.hpp>

#include <cmath>
#include <concepts>
#include <utility>

namespace eikonal::detail {

template <Real Scalar>
Anisotropy checked_fields(const Graph<Scalar>& graph, const Problem<Scalar>& problem) {
  const Embedding& embedding = outline_of(graph).embedding;
  embedding.require(direction_is_set(problem));
  return {problem, medium_sites(graph), embedding.axes};
}

/// A metric or a drift at first order: each step is longer by the factor that they give it at the
/// node that it reaches. The arguments must outlive this.
template <Real Scalar>
class StepFactors {
 public:
  StepFactors(const Graph<Scalar>& graph, const Field<Scalar>& potential, const Anisotropy& fields)
      : graph_(graph), potential_(potential), fields_(fields) {}

  [[nodiscard]] const Anisotropy& fields() const { return fields_; }

  /// The factor by which a step is longer at a node.
  double operator()(const Vector3& step, Index u) const {
    LocalNorm norm(fields_);
    return move_to(u, norm) ? factor(norm, step) : 1;
  }

  /// The graph with each edge lengthened by its factor. It has no points.
  [[nodiscard]] Graph<Scalar> scaled_edges(int threads) const {
    const GraphStorage<Scalar>& plain = storage_of(graph_);
    const IndexedPoints& points = plain.embedding.points;
    Edges<Scalar> incoming = plain.incoming();
    const Lists& lists = incoming.lists;
    parallel_for(lists.rows(), 1024, threads, [&](Range nodes) {
      LocalNorm norm(fields_);
      for (Index u = nodes.begin; u < nodes.end; ++u) {
        const bool is_open = move_to(u, norm);
        for (Index entry = lists.offsets[u]; entry < lists.offsets[u + 1]; ++entry) {
          const Vector3 chord = points[u] - points[lists.items[entry]];
          Scalar& weight = incoming.weights[entry];
          weight = is_open ? static_cast<Scalar>(weight / factor(norm, chord)) : 0;
        }
      }
    });
    GraphStorage<Scalar> graph{plain.ordering, incoming.transposed(), std::move(incoming)};
    limit_by_weights(graph);
    return Graph<Scalar>(std::move(graph));
  }

 private:
  /// Returns false at an obstacle.
  bool move_to(Index u, LocalNorm& norm) const {
    const Index node = outline_of(graph_).ordering.caller_index(u);
    if (std::isfinite(potential_[node])) {
      norm.move_to(node, potential_[node]);
    }
    return std::isfinite(potential_[node]);
  }

  static double factor(const LocalNorm& norm, const Vector3& chord) {
    return chord.square() > 0 ? norm.length(chord) / chord.norm() : 1;
  }

  const Graph<Scalar>& graph_;
  const Field<Scalar>& potential_;
  Anisotropy fields_;
};

/// The problem without its metric and its drift.
template <Real Scalar>
Problem<Scalar> undirected(const Problem<Scalar>& problem) {
  return {problem.boundary, problem.potential, problem.initial, problem.point_sources};
}

/// Calls `use(domain, problem)` with an equivalent first-order problem that has no metric or drift,
/// on scaled edges. A domain other than a `Graph` is passed on unchanged, to refuse them later.
template <class Domain, Real Scalar, class Use>
auto with_scaled_edges(const Domain& domain, const Problem<Scalar>& problem, int threads,
                       const Use& use) {
  if constexpr (std::same_as<Domain, Graph<Scalar>>) {
    if (has_medium_by_cell(domain)) {
      require_medium_by_node(domain, problem.potential,
                             Anisotropy(problem.metric, problem.drift, medium_sites(domain),
                                        outline_of(domain).embedding.axes)
                                 .varies());
    }
    if (is_directed(problem)) {
      refuse_high_order_fields(problem);
      validate_nodes(problem, domain.size());
      const StepFactors<Scalar> factors(domain, problem.potential, checked_fields(domain, problem));
      return use(factors.scaled_edges(threads), undirected(problem));
    }
  }
  return use(domain, problem);
}

}  // namespace eikonal::detail
