// Wavefronts and rays from a shot at the surface of a velocity model.
//   rays [SPEED.npy [SPACING]]
// SPEED is depth x offset, in m/s, with nodes SPACING meters apart (10 by default). Without a
// file, the model is folded layers around a fast salt body.

#include <eikonal/eikonal.hpp>
#include <eikonal/io.hpp>

#include "support/figure.hpp"
#include "support/guarded.hpp"

#include <cmath>
#include <filesystem>
#include <iostream>

namespace ek = eikonal;

namespace {

double layered_speed(const Eigen::VectorXd& x) {
  const double depth = x[0] + (0.12 * x[0] * std::sin(x[1] / 900));
  const bool in_salt = std::hypot((x[0] - 1700) / 550, (x[1] - 6200) / 1000) < 1;
  return in_salt ? 4600 : 1500 + (0.3 * depth) + (220 * std::floor(depth / 500));
}

void run(const examples::Arguments& arguments) {
  const double spacing = arguments.size() > 1 ? std::stod(arguments[1]) : 10;
  ek::Grid<double> grid{.shape = {320, 900}, .spacing = {spacing, spacing}};
  Eigen::VectorXd speed = grid.sample(layered_speed);
  if (!arguments.empty()) {
    const auto model = ek::read_npy(arguments[0]);
    grid.shape = model.shape;
    speed = model.values;
  }
  const Eigen::Vector2d corner = grid.position(grid.size() - 1);

  const Eigen::Vector2d shot(0, 0.4 * corner[1]);
  const ek::Problem<double> problem{.potential = speed.cwiseInverse(), .point_sources = {{shot}}};
  const auto times = ek::solve_stationary(grid, problem, {.order = ek::Order::high});
  std::cout << grid.size() << " nodes, last arrival after " << times.values.maxCoeff() << " s\n";

  auto figure = pictures::grid_figure(
      grid, speed, times.values, {.label = "speed (m/s)", .axes = {"depth (m)", "offset (m)"}});
  for (const double share : Eigen::VectorXd::LinSpaced(17, 0, 1)) {
    figure.curve(ek::trace_ray(grid, problem, times, {corner[0], share * corner[1]}));
    figure.curve(ek::trace_ray(grid, problem, times, {0, share * corner[1]}));
  }
  figure.marks(shot.transpose());
  figure.save("rays.png");
  std::cout << "Wrote " << std::filesystem::absolute("rays.png").string() << '\n';
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
