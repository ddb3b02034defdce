#pragma once

#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/detail/reading/ray_tracer.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <cstddef>
#include <vector>

namespace eikonal::detail {

template <Real Scalar>
std::vector<Matrix<double>> read_rays(const Grid<Scalar>& grid, const Problem<Scalar>& problem,
                                      const Vector<Scalar>& values, const Matrix<double>& starts,
                                      EntryNames names, int threads) {
  const GridProblem<Scalar> checked(grid, problem, GridProblem<Scalar>::Use::reading);
  require_size("the solution", values.size(), checked.nodes);
  const std::vector<Eigen::VectorXd> places = locate_all(checked.frame, starts, names);
  const SourceIndex<Scalar> sources(checked);
  std::vector<Matrix<double>> rays(places.size());
  parallel_for_with(starts.rows(), 1, threads, [&] {
    return [&, tracer = RayTracer<Scalar>(checked, sources, values)](Index k) mutable {
      const auto way = tracer.trace(places[static_cast<std::size_t>(k)]);
      Matrix<double>& ray = rays[static_cast<std::size_t>(k)];
      ray.resize(std::ssize(way), grid.dimension());
      for (Index i = 0; const Eigen::VectorXd& place : way) {
        ray.row(i++) = position_at(checked.frame, place);
      }
    };
  });
  return rays;
}

}  // namespace eikonal::detail
