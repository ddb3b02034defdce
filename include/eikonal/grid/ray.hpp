#pragma once

#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/grid/interpolate.hpp>

#include <type_traits>

namespace eikonal {

/// The ray from `start` back to its source: positions, one a row, about half a cell apart.
///
/// It is empty if `interpolate` gives +∞ at `start`. Across a periodic edge its coordinates
/// run on without wrapping. Throws `InvalidArgument` for a start outside the grid, or a solution
/// that is not this problem's.
template <Real Scalar>
Matrix<double> trace_ray(const Grid<Scalar>& grid,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const StationarySolution<Scalar>& solution, const Position& start);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/grid/detail/definitions/ray.ipp>
#endif
