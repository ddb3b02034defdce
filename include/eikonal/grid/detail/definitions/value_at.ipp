#pragma once

#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/grid/detail/cone_interpolation.hpp>
#include <eikonal/grid/detail/places.hpp>

#include <cstddef>
#include <vector>

namespace eikonal::detail {

template <Real Scalar>
Vector<Scalar> read_values(const Grid<Scalar>& grid, const Problem<Scalar>& problem,
                           const Vector<Scalar>& values, const Matrix<double>& positions,
                           EntryNames names, int threads) {
  const auto axes = checked_axes(grid);
  require_size("the solution", values.size(), grid.size());
  validate_sources(problem, values.size());
  const std::vector<Eigen::VectorXd> places = locate_all(axes, positions, names);
  const ConeInterpolation<Scalar> value(axes, problem, values);
  Vector<Scalar> result(positions.rows());
  parallel_for(result.size(), 1024, threads, [&](Range rows) {
    for (Index k = rows.begin; k < rows.end; ++k) {
      result[k] = static_cast<Scalar>(value(places[static_cast<std::size_t>(k)]));
    }
  });
  return result;
}

}  // namespace eikonal::detail
