// A front moves in from the rim of the unit disk and out from its center, on 200,000 random points.
// The exact solution is min(t, distance to the rim or the center).

#include <eikonal/eikonal.hpp>

#include "support/figure.hpp"
#include "support/guarded.hpp"

#include <filesystem>
#include <iostream>

namespace ek = eikonal;

namespace {

void run(const examples::Arguments& /*arguments*/) {
  const ek::Ball<double> disk{Eigen::Vector2d::Zero(), 1};
  const auto distance = [](const Eigen::VectorXd& x) { return std::min(x.norm(), 1 - x.norm()); };
  const auto sample =
      ek::sample_graph(disk, 200'000, ek::Tent{}, {.nu = 0.1, .boundary_distance = distance});
  const auto graph = ek::epsilon_graph(sample.points, sample.epsilon, ek::Tent{});
  const ek::Problem<double> problem{.boundary = sample.boundary};
  std::cout << graph.size() << " points, epsilon " << sample.epsilon << ", "
            << sample.boundary.size() << " on the boundary\n";

  const auto front =
      ek::evolve(graph, problem, {.final_time = 0.4, .snapshot_times = {0.1, 0.2, 0.3, 0.4}});
  std::cout << front.steps << " forward Euler steps of " << front.time_step << '\n';
  const auto exact = ek::distance_problem(distance).solution;
  for (const auto& [time, values] : front.snapshots) {
    std::cout << "t = " << time << ": largest error "
              << ek::sup_error(sample.points, values, exact, time) << '\n';
  }

  pictures::point_figure(sample.points, front.values, {}, {.label = "f at t = 0.4"})
      .save("front.png");
  std::cout << "Wrote " << std::filesystem::absolute("front.png").string() << '\n';
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
