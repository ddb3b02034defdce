#pragma once

#include <eikonal/graph/detail/face_solver.hpp>
#include <eikonal/nonlocal/detail/directed/straightening.hpp>
#include <eikonal/nonlocal/detail/ray_tracer.hpp>

#include <type_traits>

namespace eikonal {

namespace detail {

/// The places of the ray, for a checked problem.
template <Real Scalar>
Buffer<Vector3> ray_places(const Graph<Scalar>& graph, const Problem<Scalar>& problem,
                           const Vector<Scalar>& values, const Position& start) {
  const Embedding& embedding = outline_of(graph).embedding;
  if (is_directed(problem)) {
    const Straightening<Scalar> straight(graph, problem, "a ray runs between points", 0);
    Buffer<Vector3> places =
        ray_places(straight.graph(), straight.posed(problem), straight.tilted(values, -1),
                   straight.position(embedding.place(start, "start")));
    for (Vector3& place : places) {
      place = straight.back(place);
    }
    return places;
  }
  return embedding.faces
             ? embedding.faces->ray(in_double(problem), values.template cast<double>(), start)
             : PointRayTracer(storage_of(graph), problem, values).trace(start);
}

}  // namespace detail

template <Real Scalar>
Matrix<double> trace_ray(const Graph<Scalar>& graph,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const StationarySolution<Scalar>& solution, const Position& start) {
  const detail::Embedding& embedding = outline_of(graph).embedding;
  embedding.require("a ray runs between points");
  detail::validate_nodes(problem, graph.size());
  detail::require_size("the solution", solution.values.size(), graph.size());
  const auto places = detail::ray_places(graph, problem, solution.values, start);
  Matrix<double> ray(places.size(), embedding.axes);
  for (Index i = 0; const detail::Vector3& place : places) {
    for (Index k = 0; k < ray.cols(); ++k) {
      ray(i, k) = embedding.origin[k] + (embedding.unit * place[k]);
    }
    ++i;
  }
  return ray;
}

}  // namespace eikonal
