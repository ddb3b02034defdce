#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/grid/interpolate.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <type_traits>
#include <vector>

namespace eikonal {

namespace detail {

template <Real Scalar>
std::vector<Matrix<double>> read_rays(const Grid<Scalar>& grid, const Problem<Scalar>& problem,
                                      const Vector<Scalar>& values, const Matrix<double>& starts,
                                      EntryNames names, int threads);

}  // namespace detail

/// The ray from `start` back to its source: positions, one a row, at most half a cell apart.
///
/// It is empty if no front reaches `start`. Across a periodic edge its coordinates run on without
/// wrapping. O(sources + length). Throws `InvalidArgument` for a start outside the grid, or a
/// solution that is not this problem's.
/// @usual{grid,problem,solution,start}
template <Real Scalar>
Matrix<double> trace_ray(const Grid<Scalar>& grid,
                         const std::type_identity_t<Problem<Scalar>>& problem,
                         const StationarySolution<Scalar>& solution, const Position& start) {
  return detail::read_rays(grid, problem, solution.values, detail::as_row(start),
                           {"start", detail::EntryNames::no_list}, 0)
      .front();
}

/// `trace_ray` on a grid from many starts, in parallel.
/// @usual{grid,problem,solution,starts,options}
template <Real Scalar, detail::PointSet Points>
std::vector<Matrix<double>> trace_rays(const Grid<Scalar>& grid,
                                       const std::type_identity_t<Problem<Scalar>>& problem,
                                       const StationarySolution<Scalar>& solution,
                                       const Points& starts, const ThreadOptions& options = {}) {
  return detail::read_rays(grid, problem, solution.values,
                           detail::in_double(detail::as_matrix(starts, "starts")), {"starts"},
                           options.threads);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/grid/detail/definitions/ray.ipp>
#endif
