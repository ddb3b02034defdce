// The fastest ways over a terrain, in a wind that turns about a low.
//   route [HEIGHTS.asc]
// HEIGHTS is an ESRI ASCII raster in meters. Without a file, the terrain is a range with two
// passes.

#include <eikonal/eikonal.hpp>
#include <eikonal/io.hpp>

#include "support/figure.hpp"
#include "support/guarded.hpp"

#include <cmath>
#include <filesystem>
#include <iostream>

namespace ek = eikonal;

namespace {

double range_with_passes(const Eigen::VectorXd& x) {
  const auto bell = [](double distance, double width) {
    return std::exp(-std::pow(distance / width, 2));
  };
  const double crest = 1 - (0.9 * bell(x[0] - 900, 300)) - (0.9 * bell(x[0] - 3100, 300));
  return 1500 * crest * bell(x[1] - 3000 - (300 * std::sin(x[0] / 700)), 450);
}

void run(const examples::Arguments& arguments) {
  ek::Grid<double> grid{.shape = {200, 300}, .spacing = {20, 20}};
  Eigen::VectorXd heights = grid.sample(range_with_passes);
  if (!arguments.empty()) {
    const auto raster = ek::read_esri_ascii(arguments[0]);
    grid = {.shape = raster.grid.shape, .spacing = raster.grid.spacing};
    // Here the first axis runs south, as it does down the picture.
    heights = raster.values.reshaped(grid.shape[1], grid.shape[0]).rowwise().reverse().reshaped();
  }
  const Eigen::Array2d corner = grid.position(grid.size() - 1);
  const auto on_land_near = [&](const Eigen::Vector2d& place) -> Eigen::Vector2d {
    const Eigen::ArrayXd gaps = grid.sample([&](const auto& x) { return (x - place).norm(); });
    ek::Index node = 0;
    heights.array().isFinite().select(gaps, HUGE_VAL).minCoeff(&node);
    return grid.position(node);
  };
  const Eigen::Vector2d west = on_land_near(corner * Eigen::Array2d(0.5, 0.2));
  const Eigen::Vector2d east = on_land_near(corner * Eigen::Array2d(0.5, 0.8));

  ek::Problem<double> problem{.potential = heights.array().isFinite().select(
                                  Eigen::ArrayXd::Constant(grid.size(), 1 / 10.0), HUGE_VAL),
                              .metric = ek::terrain_metric(grid, heights)};
  // The wind follows the ground, at up to 6 m/s against our own 10.
  ek::Matrix<double> wind(grid.size(), 2);
  for (ek::Index u = 0; u < grid.size(); ++u) {
    const Eigen::Vector2d away = (grid.position(u) - (corner.matrix() / 2)) / (corner[0] / 3);
    const Eigen::Vector2d around(-away[1], away[0]);
    const double length =
        std::sqrt(around.dot(problem.metric.values().row(u).reshaped(2, 2) * around));
    wind.row(u) = 6 * around / std::hypot(length, 0.5);
  }
  problem.drift = wind;

  const auto solve_from = [&](const Eigen::Vector2d& start) {
    problem.point_sources = {{start}};
    return ek::solve_stationary(grid, problem, {.order = ek::Order::high});
  };
  const auto back = solve_from(east);
  const auto way_back = ek::trace_ray(grid, problem, back, west);
  const auto out = solve_from(west);
  std::cout << "East in " << ek::interpolate(grid, out.values, east) << " s, and back in "
            << ek::interpolate(grid, back.values, west) << " s\n";

  auto figure = pictures::grid_figure(grid, heights, out.values,
                                      {.label = "height (m)", .axes = {"south (m)", "east (m)"}});
  figure.curve(ek::trace_ray(grid, problem, out, east));
  figure.curve(way_back);
  figure.marks(west.transpose());
  figure.save("route.png");
  std::cout << "Wrote " << std::filesystem::absolute("route.png").string() << '\n';
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
