#pragma once

#include <eikonal/core/detail/sources.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/nonlocal/detail/medium_sites.hpp>
#include <eikonal/spatial/detail/points.hpp>
#include <eikonal/spatial/detail/space/placed_problem.hpp>

namespace eikonal::detail {

// From the caller's nodes and positions to those of a `Space`. The results refer to the arguments.

template <Real Scalar, class Values>
NodeFunction by_hidden_node(const Graph<Scalar>& graph, const Values& values) {
  return [&ordering = outline_of(graph).ordering, &values](Index u) -> double {
    return values[ordering.caller_index(u)];
  };
}

template <Real Scalar>
PlacedProblem placed_problem(const Graph<Scalar>& graph, const Sources<Scalar>& sources) {
  const GraphStorage<Scalar>& outline = outline_of(graph);
  const Problem<Scalar>& problem = sources.problem();
  PlacedProblem placed{
      .potential = by_hidden_node(graph, problem.potential),
      .is_constant = problem.potential.is_constant(),
      .points = {.names = sources.point_names(), .are_sources = true},
      .fields = {problem.metric, problem.drift, medium_sites(graph), outline.embedding.axes}};
  if (has_medium_by_cell(graph)) {
    placed.potential = [&problem](Index cell) -> double { return problem.potential[cell]; };
  } else {
    placed.entry = [&outline](Index u) { return outline.ordering.caller_index(u); };
  }
  for (Index k = sources.boundary().begin; k < sources.boundary().end; ++k) {
    placed.boundary.push_back(outline.ordering.node(sources.node(k)));
    placed.values.push_back(sources.value(k));
  }
  for (Index k = sources.points().begin; k < sources.points().end; ++k) {
    placed.points.places.push_back(
        outline.embedding.place(coordinates_of(sources.position(k)), sources.name(k)));
    placed.values.push_back(sources.value(k));
  }
  return placed;
}

/// From positions, one a row.
inline Sites placed_receivers(const Placement& placement, const Matrix<double>& positions,
                              EntryNames names) {
  Sites sites{.names = names};
  for (Index k = 0; k < positions.rows(); ++k) {
    sites.places.push_back(placement.place(row_of(positions, k), names(k)));
  }
  return sites;
}

}  // namespace eikonal::detail
