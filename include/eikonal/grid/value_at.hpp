#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/grid/interpolate.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <algorithm>
#include <cmath>
#include <type_traits>

namespace eikonal {

namespace detail {

template <Real Scalar>
Vector<Scalar> read_values(const Grid<Scalar>& grid, const Problem<Scalar>& problem,
                           const Vector<Scalar>& values, const Matrix<double>& positions,
                           EntryNames names, int threads);

}  // namespace detail

/// The value of a solution between the nodes. It is `interpolate`, except that it follows the cone
/// about a point source, and keeps to the costs of the cells beside a jump or a wall. A receiver at
/// a source has the source's value.
///
/// O(sources). Throws `InvalidArgument` for a position outside the grid, or sizes that do not fit.
/// @usual{grid,problem,solution,position}
template <Real Scalar>
Scalar value_at(const Grid<Scalar>& grid, const std::type_identity_t<Problem<Scalar>>& problem,
                const StationarySolution<Scalar>& solution, const Position& position) {
  return detail::read_values(grid, problem, solution.values, detail::as_row(position),
                             {"position", detail::EntryNames::no_list}, 0)[0];
}

/// `value_at` on a grid at many positions, in O(sources + positions).
/// @usual{grid,problem,solution,positions,options}
template <Real Scalar, detail::PointSet Points>
Vector<Scalar> values_at(const Grid<Scalar>& grid,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const StationarySolution<Scalar>& solution, const Points& positions,
                         const ThreadOptions& options = {}) {
  return detail::read_values(grid, problem, solution.values,
                             detail::in_double(detail::as_matrix(positions, "positions")),
                             {"positions"}, options.threads);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/grid/detail/definitions/value_at.ipp>
#endif
