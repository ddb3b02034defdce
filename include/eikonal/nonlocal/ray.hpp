#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/graph.hpp>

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
                         const StationarySolution<Scalar>& solution, const Position& start);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/ray.ipp>
#endif
