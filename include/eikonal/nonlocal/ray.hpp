#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <type_traits>
#include <vector>

namespace eikonal {

namespace detail {

template <Real Scalar>
std::vector<Matrix<double>> read_rays(const Graph<Scalar>& graph, const Problem<Scalar>& problem,
                                      const Vector<Scalar>& values, const Matrix<double>& starts,
                                      EntryNames names, int threads);

}  // namespace detail

/// The ray from `start` back to its source: positions, one a row. Unlike `shortest_path` it runs
/// between the points, and needs only the values. On a mesh it is the geodesic, with a row for each
/// edge that it crosses; among points the rows are about an edge apart.
///
/// It is empty if `start` is unreached. The time grows with the number of sources and with the
/// region that the ray passes; on a mesh with a P for each vertex, add O(n). Throws
/// `InvalidArgument` for a graph that has no high order, a start away from the points or faces, or
/// a solution that is not this problem's.
/// @usual{graph,problem,solution,start}
template <Real Scalar>
Matrix<double> trace_ray(const Graph<Scalar>& graph,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const StationarySolution<Scalar>& solution, const Position& start) {
  return detail::read_rays(graph, problem, solution.values, detail::as_row(start),
                           {"start", detail::EntryNames::no_list}, 0)
      .front();
}

/// `trace_ray` on a graph from many starts, in parallel. The setting up is done only once.
/// @usual{graph,problem,solution,starts,options}
template <Real Scalar, detail::PointSet Points>
std::vector<Matrix<double>> trace_rays(const Graph<Scalar>& graph,
                                       const std::type_identity_t<Problem<Scalar>>& problem,
                                       const StationarySolution<Scalar>& solution,
                                       const Points& starts, const ThreadOptions& options = {}) {
  return detail::read_rays(graph, problem, solution.values,
                           detail::in_double(detail::as_matrix(starts, "starts")), {"starts"},
                           options.threads);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/ray.ipp>
#endif
