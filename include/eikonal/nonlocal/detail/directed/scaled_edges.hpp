#pragma once

#include <eikonal/core/detail/local_norm.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/graph/detail/face_solver.hpp>
#include <eikonal/graph/graph.hpp>

#include <cmath>
#include <concepts>
#include <utility>

namespace eikonal::detail {

/// Where a node lies, in the unit of the `Embedding`.
template <Real Scalar>
Vector3 place_of_node(const GraphStorage<Scalar>& graph, Index u) {
  const Embedding& embedding = graph.embedding;
  return embedding.faces ? embedding.faces->place(graph.ordering.caller_index(u))
                         : embedding.points[u];
}

template <Real Scalar>
Anisotropy checked_fields(const Graph<Scalar>& graph, const Problem<Scalar>& problem) {
  const Embedding& embedding = outline_of(graph).embedding;
  embedding.require(direction_is_set(problem));
  return {problem, graph.size(), embedding.axes};
}

/// A metric or a drift at first order: each edge is longer by the factor that they give its chord
/// at the node that it reaches. The graph and the problem must outlive this.
template <Real Scalar>
class ScaledEdges {
 public:
  ScaledEdges(const Graph<Scalar>& graph, const Problem<Scalar>& problem, int threads)
      : fields_(checked_fields(graph, problem)),
        plain_(storage_of(graph)),
        potential_(problem.potential),
        graph_(scaled(threads)) {}

  /// It has no points.
  [[nodiscard]] const Graph<Scalar>& graph() const { return graph_; }

  [[nodiscard]] const Anisotropy& fields() const { return fields_; }

  /// By which a step is longer at a node.
  [[nodiscard]] double factor(const Vector3& step, Index u) const {
    LocalNorm norm(fields_);
    return move_to(u, norm) ? factor(norm, step) : 1;
  }

  /// Does the same to the seeds of the plain graph.
  void scale(Buffer<PointSeed>& seeds, const Problem<Scalar>& problem) const {
    for (PointSeed& seed : seeds) {
      const PointSource& source = point_source_of(problem, seed.source);
      const double own = factor(place_of_node(plain_, seed.node) -
                                    plain_.embedding.place(source.position, "a point source"),
                                seed.node);
      seed.length *= own;
      seed.value = source.value + ((seed.value - source.value) * own);
    }
  }

 private:
  /// Returns false at an obstacle.
  bool move_to(Index u, LocalNorm& norm) const {
    const Index node = plain_.ordering.caller_index(u);
    if (std::isfinite(potential_[node])) {
      norm.move_to(node, potential_[node]);
    }
    return std::isfinite(potential_[node]);
  }

  static double factor(const LocalNorm& norm, const Vector3& chord) {
    return chord.square() > 0 ? norm.length(chord) / chord.norm() : 1;
  }

  [[nodiscard]] GraphStorage<Scalar> scaled(int threads) const {
    Edges<Scalar> incoming = plain_.incoming();
    const Lists& lists = incoming.lists;
    parallel_for(lists.rows(), 1024, threads, [&](Range nodes) {
      LocalNorm norm(fields_);
      for (Index u = nodes.begin; u < nodes.end; ++u) {
        const bool is_open = move_to(u, norm);
        const Vector3 end = place_of_node(plain_, u);
        for (Index entry = lists.offsets[u]; entry < lists.offsets[u + 1]; ++entry) {
          const Vector3 chord = end - place_of_node(plain_, lists.items[entry]);
          Scalar& weight = incoming.weights[entry];
          weight = is_open ? static_cast<Scalar>(weight / factor(norm, chord)) : 0;
        }
      }
    });
    GraphStorage<Scalar> graph{plain_.ordering, incoming.transposed(), std::move(incoming)};
    limit_by_weights(graph);
    return graph;
  }

  Anisotropy fields_;
  const GraphStorage<Scalar>& plain_;
  const Field<Scalar>& potential_;
  Graph<Scalar> graph_;
};

/// The problem without its metric and its drift.
template <Real Scalar>
Problem<Scalar> undirected(const Problem<Scalar>& problem) {
  return {problem.boundary, problem.potential, problem.initial, problem.point_sources};
}

/// Calls `use(domain, problem)` for a problem with no metric or drift that is the same at first
/// order. A domain that cannot take them is left to refuse them.
template <class Domain, Real Scalar, class Use>
auto with_scaled_edges(const Domain& domain, const Problem<Scalar>& problem, int threads,
                       const Use& use) {
  if constexpr (std::same_as<Domain, Graph<Scalar>>) {
    if (is_directed(problem)) {
      validate_nodes(problem, domain.size());
      return use(ScaledEdges<Scalar>(domain, problem, threads).graph(), undirected(problem));
    }
  }
  return use(domain, problem);
}

}  // namespace eikonal::detail
