#pragma once

#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/nonlocal/detail/placing.hpp>

#include <string_view>

namespace eikonal::detail {

/// A solution and some receivers, checked, as a `Space` takes them. The arguments must outlive
/// this.
struct Reading {
  PlacedProblem problem;
  NodeFunction f;
  Sites receivers;
};

/// `needs` tells what the caller wants, for the refusal of a graph that has no space.
template <Real Scalar>
Reading checked_reading(const Graph<Scalar>& graph, const Problem<Scalar>& problem,
                        const Vector<Scalar>& values, const Matrix<double>& positions,
                        EntryNames names, std::string_view needs) {
  const Embedding& embedding = outline_of(graph).embedding;
  embedding.require(needs);
  refuse_high_order_fields(problem);
  validate_sources(problem, graph.size(), medium_sites(graph));
  require_size("the solution", values.size(), graph.size());
  return {placed_problem(graph, Sources(problem)), by_hidden_node(graph, values),
          placed_receivers(embedding, positions, names)};
}

}  // namespace eikonal::detail
