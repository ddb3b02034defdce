// The error of a front against its cost, for kernels and numbers of neighbors.
//   kernels [LARGEST_N]
// The front leaves the center of the unit disk, so the exact solution is min(t, |x|). The cost is
// edges times steps of forward Euler, which does not depend on the machine.

#include <eikonal/analysis/study_plot.hpp>
#include <eikonal/graph/connectivity.hpp>
#include <eikonal/graph/epsilon_for_neighbors.hpp>
#include <eikonal/graph/epsilon_graph.hpp>
#include <eikonal/io/output_file.hpp>
#include <eikonal/nonlocal/evolve.hpp>
#include <eikonal/sampling/sample_graph.hpp>

#include "support/guarded.hpp"

#include <cstdio>

namespace ek = eikonal;

namespace {

struct Outcome {
  double cost = 0;
  /// The mean error over the points, and over ten times at which the front is in the disk.
  double moving = 0;
  /// The mean error over the points, once the front has left the disk.
  double settled = 0;
};

template <ek::Kernel Profile>
Outcome measure(Eigen::Index n, const Profile& kernel, int neighbors) {
  const ek::Ball<double> disk{Eigen::Vector2d::Zero(), 1};
  ek::Matrix<double> points = ek::sample_graph(disk, n).points;
  points.row(0).setZero();
  const auto graph =
      ek::epsilon_graph(points, ek::epsilon_for_neighbors(points, neighbors), kernel);
  const auto front = ek::evolve(
      graph, {.boundary = {0}},
      {.final_time = 1.5, .snapshot_times = {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1}});

  const Eigen::ArrayXd distance = points.rowwise().norm();
  Outcome outcome{.cost = static_cast<double>(
                      ek::degrees(graph).template cast<Eigen::Index>().sum() * front.steps),
                  .settled = (front.values.array() - distance).abs().mean()};
  for (const auto& [time, values] : front.snapshots) {
    outcome.moving += (values.array() - distance.min(time)).abs().mean() /
                      static_cast<double>(front.snapshots.size());
  }
  return outcome;
}

void run(const examples::Arguments& arguments) {
  const Eigen::Index largest = arguments.empty() ? 4000 : std::stol(arguments[0]);
  std::printf("%td points\n%-22s %9s %9s %9s %9s\n", largest, "kernel", "neighbors", "cost",
              "moving", "settled");
  std::vector<ek::Study> studies;
  // Prints a row for each number of neighbors, and follows those in `plotted` over n.
  const auto compare = [&](const std::string& name, const auto& kernel,
                           std::initializer_list<int> plotted) {
    for (const int neighbors : {16, 32, 64, 128}) {
      const Outcome outcome = measure(largest, kernel, neighbors);
      std::printf("%-22s %9d %9.1e %9.5f %9.5f\n", name.c_str(), neighbors, outcome.cost,
                  outcome.moving, outcome.settled);
    }
    for (const int neighbors : plotted) {
      ek::Study& study = studies.emplace_back(
          ek::Study{.label = name + ", " + std::to_string(neighbors) + " neighbors",
                    .scale_name = "edges times steps, in millions",
                    .proved_order = NAN});
      for (const Eigen::Index n : {largest / 16, largest / 8, largest / 4, largest / 2, largest}) {
        const Outcome outcome = measure(n, kernel, neighbors);
        study.measurements.push_back(
            {.scale = outcome.cost / 1e6, .error = outcome.moving, .nodes = n});
      }
    }
  };
  compare("Indicator", ek::Indicator{}, {64});
  compare("Tent", ek::Tent{}, {32, 128});
  compare("Gaussian", ek::Gaussian{}, {});
  compare("InverseDistance{0.1}", ek::InverseDistance{0.1}, {32});
  compare("InverseDistance{0.3}", ek::InverseDistance{0.3}, {});
  compare("InverseDistance{0.5}", ek::InverseDistance{0.5}, {64});
  compare("InverseDistance{0.7}", ek::InverseDistance{0.7}, {64});
  compare("InverseDistance{0.8}", ek::InverseDistance{0.8}, {128});
  compare("InverseDistance{0.9}", ek::InverseDistance{0.9}, {});

  ek::OutputFile plot("kernels.svg");
  plot.write(ek::to_svg(studies));
  plot.commit();
  std::puts("Wrote kernels.svg");
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
