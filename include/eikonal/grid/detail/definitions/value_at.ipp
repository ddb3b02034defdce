#pragma once

#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/detail/reading/receiver.hpp>

#include <cstddef>
#include <vector>

namespace eikonal::detail {

template <Real Scalar>
Vector<Scalar> read_values(const Grid<Scalar>& grid, const Problem<Scalar>& problem,
                           const Vector<Scalar>& values, const Matrix<double>& positions,
                           EntryNames names, int threads) {
  const GridProblem<Scalar> checked(grid, problem, GridProblem<Scalar>::Use::reading);
  require_size("the solution", values.size(), checked.nodes);
  const std::vector<Eigen::VectorXd> places = locate_all(checked.frame, positions, names);
  const SourceIndex<Scalar> sources(checked);
  Vector<Scalar> result(positions.rows());
  parallel_for(result.size(), 1024, threads, [&](Range rows) {
    Receiver<Scalar> value(checked, sources, values);
    for (Index k = rows.begin; k < rows.end; ++k) {
      result[k] = static_cast<Scalar>(value(places[static_cast<std::size_t>(k)]));
    }
  });
  return result;
}

}  // namespace eikonal::detail
