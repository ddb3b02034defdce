#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/detail/face_solver.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/nonlocal/detail/ray_tracer.hpp>

#include <type_traits>

namespace eikonal {

/// The ray from `start` back to its source: positions, one a row. Unlike `shortest_path` it runs
/// between the points, and needs only the values. On a mesh it is the geodesic, with a row for each
/// edge that it crosses; among points the rows are about an edge apart.
///
/// It is empty if `start` is unreached. O(n). Throws `InvalidArgument` for a graph that has no high
/// order, a start away from the points or faces, or a solution that is not this problem's.
template <Real Scalar>
Matrix<double> trace_ray(const Graph<Scalar>& graph,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const StationarySolution<Scalar>& solution, const Position& start) {
  const detail::Embedding& embedding = outline_of(graph).embedding;
  embedding.require("a ray runs between points");
  detail::validate_nodes(problem, graph.size());
  detail::require_size("the solution", solution.values.size(), graph.size());
  const auto places =
      embedding.faces
          ? embedding.faces->ray(detail::in_double(problem),
                                 solution.values.template cast<double>(), start)
          : detail::PointRayTracer(storage_of(graph), problem, solution.values).trace(start);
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
