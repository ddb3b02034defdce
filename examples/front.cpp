// A front moves in from the rim of the unit disk and out from its center, on 200,000 random points.
// The exact solution is min(t, distance to the rim or the center).

#include <eikonal/eikonal.hpp>

#include "support/figure.hpp"
#include "support/guarded.hpp"

#include <filesystem>
#include <iostream>
#include <numbers>

namespace ek = eikonal;

namespace {

void run(const examples::Arguments& /*arguments*/) {
  const Eigen::Index n = 200'000;
  const Eigen::ArrayXd radius = Eigen::ArrayXd::Random(n).abs().sqrt();
  const Eigen::ArrayXd angle = Eigen::ArrayXd::Random(n) * std::numbers::pi;
  Eigen::MatrixXd points(n, 2);
  points << radius * angle.cos(), radius * angle.sin();
  const Eigen::ArrayXd distance = radius.min(1 - radius);

  const double epsilon = ek::epsilon_for_neighbors(points, 64);
  const auto graph = ek::epsilon_graph(points, epsilon, ek::Tent{});
  ek::Problem<double> problem;
  for (Eigen::Index u = 0; u < n; ++u) {
    if (distance[u] <= epsilon / 4) {
      problem.boundary.push_back(u);
    }
  }
  std::cout << n << " points, epsilon " << epsilon << ", " << problem.boundary.size()
            << " on the boundary\n";

  const auto front =
      ek::evolve(graph, problem, {.final_time = 0.4, .snapshot_times = {0.1, 0.2, 0.3, 0.4}});
  std::cout << front.steps << " forward Euler steps of " << front.time_step << '\n';
  for (const auto& [time, values] : front.snapshots) {
    const Eigen::ArrayXd error = (values.array() - distance.min(time)).abs();
    std::cout << "t = " << time << ": largest error " << error.maxCoeff() << ", mean "
              << error.mean() << '\n';
  }

  pictures::point_figure(points, front.values, {}, {.label = "f at t = 0.4"}).save("front.png");
  std::cout << "Wrote " << std::filesystem::absolute("front.png").string() << '\n';
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
