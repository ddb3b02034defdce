#pragma once

#include <eikonal/graph/detail/face_solver.hpp>
#include <eikonal/nonlocal/detail/directed/straightening.hpp>
#include <eikonal/nonlocal/detail/point_sources.hpp>

#include <algorithm>
#include <cmath>
#include <type_traits>

namespace eikonal {

namespace detail {

/// The best last leg to a position: from a point around it, or from a source between those.
template <Real Scalar>
double value_among_points(const GraphStorage<Scalar>& graph, const Problem<Scalar>& problem,
                          const Vector<Scalar>& values, const Position& position) {
  const PointSpace<Scalar> space(graph);
  PointMedium<Scalar> medium(space, problem, 1);
  const Spot spot = locate(space, medium, position, "position");
  const double potential = medium.potential(spot.node);
  double least = infinity<double>;
  if (std::isinf(potential)) {
    return least;
  }
  for (const PointSeed& leg : point_seeds(space, medium, {.point_sources = {{position}}})) {
    least = std::min(least, values[graph.ordering.caller_index(leg.node)] + leg.value);
  }
  for (const PointSeed& seed : point_seeds(space, medium, problem)) {
    if (seed.node == spot.node) {
      const double length = (spot.place - seed.place).norm() * graph.embedding.unit;
      least = std::min(least, point_source_of(problem, seed.source).value + (potential * length));
    }
  }
  return least;
}

}  // namespace detail

template <Real Scalar>
Scalar value_at(const Graph<Scalar>& graph, const std::type_identity_t<Problem<Scalar>>& problem,
                const StationarySolution<Scalar>& solution, const Position& position) {
  const detail::Embedding& embedding = outline_of(graph).embedding;
  embedding.require("a position lies between points");
  detail::validate_nodes(problem, graph.size());
  detail::require_size("the solution", solution.values.size(), graph.size());
  if (detail::is_directed(problem)) {
    const detail::Straightening<Scalar> straight(graph, problem, "a position lies between points",
                                                 0);
    const detail::Vector3 place = embedding.place(position, "position");
    return value_at(straight.graph(), straight.posed(problem),
                    {straight.tilted(solution.values, -1)}, straight.position(place)) +
           static_cast<Scalar>(straight.tilt(place));
  }
  return static_cast<Scalar>(
      embedding.faces
          ? embedding.faces->value(detail::in_double(problem),
                                   solution.values.template cast<double>(), position)
          : detail::value_among_points(storage_of(graph), problem, solution.values, position));
}

}  // namespace eikonal
