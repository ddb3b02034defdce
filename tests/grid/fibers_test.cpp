#include "support/directed.hpp"
#include "support/media.hpp"

#include <complex>

namespace testing {
namespace {

/// A step costs 1 along the direction, and `ratio` across it.
MatrixXd fiber(const VectorXd& direction, double ratio) {
  const VectorXd along = direction.normalized();
  return (ratio * ratio * MatrixXd::Identity(along.size(), along.size())) +
         ((1 - (ratio * ratio)) * along * along.transpose());
}

}  // namespace

TEST_CASE("Circular fibers are a flat cone") {
  const auto [m, ratio, tolerance] = GENERATE(std::tuple(2, 3.0, 0.012), std::tuple(2, 10.0, 0.06),
                                              std::tuple(2, 20.0, 0.09), std::tuple(3, 10.0, 0.15));
  const ek::Grid<double> grid =
      m == 2 ? ek::Grid<double>{{1, 101, 101}, {1, 0.02, 0.02}, {0, -1, -1}}
             : ek::Grid<double>{{9, 41, 41}, {0.05, 0.05, 0.05}, {-0.2, -1, -1}};
  const MatrixXd metric = sample_rows(grid, [across = ratio](const VectorXd& x) {
    return fiber(numbers({0, 1e-9 - x[2], x[1]}), across);
  });
  const VectorXd exact = grid.sample([across = ratio](const VectorXd& x) {
    const std::complex<double> unrolled =
        std::polar(std::hypot(x[1], x[2]), std::atan2(x[2], x[1]) / across);
    return across * std::hypot(std::abs(unrolled - 0.6), x[0]);
  });
  const VectorXd f =
      ek::solve_stationary(grid, {.point_sources = {{{0, 0.6, 0}}}, .metric = metric},
                           {.order = ek::Order::high})
          .values;
  CHECK(share_of_error(f, exact) < tolerance);
}

TEST_CASE("A path stays in a helical vessel, and costs no more than its center line") {
  const ek::Grid<double> grid{.shape = {26, 25, 25}, .origin = {0, -12, -12}};
  constexpr double radius = 9;
  constexpr double pitch = 2.5;
  constexpr double ratio = 10;
  constexpr Index samples = 400;
  ek::Matrix<double> center(samples + 1, 3);
  for (Index k = 0; k <= samples; ++k) {
    const double angle = 8.0 * static_cast<double>(k) / samples;
    center.row(samples - k) << 2 + (pitch * angle), radius * std::cos(angle),
        radius * std::sin(angle);
  }
  const auto distance = [&](const VectorXd& x, Index& nearest) {
    return (center.rowwise() - x.transpose()).rowwise().norm().minCoeff(&nearest);
  };
  const MatrixXd metric = sample_rows(grid, [&](const VectorXd& x) -> MatrixXd {
    Index k = 0;
    if (distance(x, k) > 1) {
      return ratio * ratio * MatrixXd::Identity(3, 3);
    }
    return fiber(numbers({pitch, -center(k, 2), center(k, 1)}), ratio);
  });
  const ek::Problem<double> problem{.point_sources = {{center.row(samples)}}, .metric = metric};
  const auto ray =
      ek::trace_ray(grid, problem, ek::solve_stationary(grid, problem, {.order = ek::Order::high}),
                    center.row(0));
  double farthest = 0;
  for (Index k = 0; const auto& place : ray.rowwise()) {
    farthest = std::max(farthest, distance(place, k));
  }
  CHECK(farthest < 1.5);  // The voxels of the vessel reach that far.
  const auto step_time = [&](Index u, const VectorXd& step) {
    return length_under(metric.row(u).reshaped(3, 3), step);
  };
  CHECK(time_along(grid, ray, step_time) <= time_along(grid, center, step_time));
}

}  // namespace testing
