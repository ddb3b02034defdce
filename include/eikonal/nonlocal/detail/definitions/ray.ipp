#pragma once

#include <eikonal/nonlocal/detail/local_solver.hpp>
#include <eikonal/nonlocal/detail/reading.hpp>

#include <string_view>
#include <vector>

namespace eikonal::detail {

template <Real Scalar>
std::vector<Matrix<double>> read_rays(const Graph<Scalar>& graph, const Problem<Scalar>& problem,
                                      const Vector<Scalar>& values, const Matrix<double>& starts,
                                      EntryNames names, int threads) {
  constexpr std::string_view needs = "a ray runs between points";
  const auto [placed, f, receivers] = checked_reading(graph, problem, values, starts, names, needs);
  const Placement& placement = outline_of(graph).embedding;
  std::vector<Matrix<double>> rays;
  for (const Polyline& places :
       local_solver(graph, problem, needs, threads)->rays(placed, f, receivers, threads)) {
    Matrix<double>& ray = rays.emplace_back(places.size(), placement.axes);
    for (Index i = 0; i < ray.rows(); ++i) {
      for (Index k = 0; k < ray.cols(); ++k) {
        ray(i, k) = placement.coordinate(places[i], k);
      }
    }
  }
  return rays;
}

}  // namespace eikonal::detail
