#pragma once

#include <eikonal/grid/detail/ray_tracer.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <type_traits>

namespace eikonal {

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
