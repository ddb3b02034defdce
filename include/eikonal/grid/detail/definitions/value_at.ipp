#pragma once

#include <eikonal/grid/detail/cone_interpolation.hpp>

#include <type_traits>

namespace eikonal {

template <Real Scalar>
Scalar value_at(const Grid<Scalar>& grid, const std::type_identity_t<Problem<Scalar>>& problem,
                const StationarySolution<Scalar>& solution, const Position& position) {
  const auto axes = detail::checked_axes(grid);
  const Index nodes = grid.size();
  detail::require_size("the solution", solution.values.size(), nodes);
  if (!problem.potential.is_constant()) {
    detail::require_size("potential", problem.potential.values().size(), nodes);
  }
  detail::require_nodes("boundary", problem.boundary, nodes);
  return static_cast<Scalar>(detail::ConeInterpolation<Scalar>(
      axes, problem, solution.values)(detail::locate(axes, position, "position")));
}

}  // namespace eikonal
