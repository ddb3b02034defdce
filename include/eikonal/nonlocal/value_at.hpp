#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <algorithm>
#include <cmath>
#include <type_traits>

namespace eikonal {

namespace detail {

template <Real Scalar>
Vector<Scalar> read_values(const Graph<Scalar>& graph, const Problem<Scalar>& problem,
                           const Vector<Scalar>& values, const Matrix<double>& positions,
                           EntryNames names, int threads);

}  // namespace detail

/// The value of a solution between the nodes, or +∞ if that position is unreached. On a node it is
/// that node's. On a mesh it is what the ray from there costs, and so exact for a constant P. Costs
/// and throws as `trace_ray` does, but takes any metric and drift.
/// @usual{graph,problem,solution,position}
template <Real Scalar>
Scalar value_at(const Graph<Scalar>& graph, const std::type_identity_t<Problem<Scalar>>& problem,
                const StationarySolution<Scalar>& solution, const Position& position) {
  return detail::read_values(graph, problem, solution.values, detail::as_row(position),
                             {"position", detail::EntryNames::no_list}, 0)[0];
}

/// `value_at` on a graph at many positions. On a mesh, any number of them cost under two solves; if
/// P varies there, they agree with `value_at` only to the solver's accuracy.
/// @usual{graph,problem,solution,positions,options}
template <Real Scalar, detail::PointSet Points>
Vector<Scalar> values_at(const Graph<Scalar>& graph,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const StationarySolution<Scalar>& solution, const Points& positions,
                         const ThreadOptions& options = {}) {
  return detail::read_values(graph, problem, solution.values,
                             detail::in_double(detail::as_matrix(positions, "positions")),
                             {"positions"}, options.threads);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/value_at.ipp>
#endif
