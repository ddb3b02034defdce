#pragma once

#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/detail/ray_tracer.hpp>
#include <eikonal/grid/detail/sources.hpp>
#include <eikonal/grid/grid.hpp>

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
                         const StationarySolution<Scalar>& solution, const Position& start) {
  const detail::GridProblem<Scalar> checked(grid, problem);
  detail::require_size("the solution", solution.values.size(), checked.nodes);
  const auto places = detail::RayTracer<Scalar>(checked, solution.values, 0)
                          .trace(detail::locate(checked.frame, start, "start"));
  Matrix<double> ray(std::ssize(places), grid.dimension());
  for (Index i = 0; const Eigen::VectorXd& place : places) {
    ray.row(i++) = detail::position_at(checked.frame, place);
  }
  return ray;
}

}  // namespace eikonal
