// A front moves in from the rim of the unit disk and out from its center, on 200,000 random points.
// The exact solution is min(t, distance to the rim or the center).

#include <eikonal/eikonal.hpp>

#include "support/figure.hpp"
#include "support/guarded.hpp"

#include <cmath>
#include <filesystem>
#include <iostream>

namespace ek = eikonal;

namespace {

void run(const examples::Arguments& /*arguments*/) {
  const ek::Ball<double> disk{Eigen::Vector2d::Zero(), 1};
  const auto distance = [](const Eigen::VectorXd& x) { return std::min(x.norm(), 1 - x.norm()); };
  // For a front, this kernel with 64 neighbors errs little for its cost: see kernels.cpp.
  const ek::InverseDistance kernel{0.7};
  const Eigen::Index count = 200'000;
  const double epsilon = std::sqrt(64.0 / count);
  const auto sample = ek::sample_graph(
      disk, count, kernel, {.nu = 0.1, .epsilon = epsilon, .boundary_distance = distance});
  const auto graph = ek::epsilon_graph(sample.points, epsilon, kernel);
  const ek::Problem<double> problem{.boundary = sample.boundary};
  std::cout << graph.size() << " points, epsilon " << epsilon << ", " << sample.boundary.size()
            << " on the boundary\n";

  const auto front =
      ek::evolve(graph, problem, {.final_time = 0.4, .snapshot_times = {0.1, 0.2, 0.3, 0.4}});
  std::cout << front.steps << " forward Euler steps of " << front.time_step << '\n';
  const Eigen::ArrayXd radius = sample.points.rowwise().norm();
  for (const auto& [time, values] : front.snapshots) {
    const Eigen::ArrayXd errors = (values.array() - radius.min(1 - radius).min(time)).abs();
    std::cout << "t = " << time << ": mean error " << errors.mean() << ", largest "
              << errors.maxCoeff() << '\n';
  }

  pictures::point_figure(sample.points, front.values, {}, {.label = "f at t = 0.4"})
      .save("front.png");
  std::cout << "Wrote " << std::filesystem::absolute("front.png").string() << '\n';
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
