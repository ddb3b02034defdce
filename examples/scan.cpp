// Geodesic distances on a point cloud, from both Euler schemes and the stationary solver.
//   scan [POINTS.npy [EXACT.npy]]
// POINTS is n x 3. The first row of EXACT holds the distances from point 0. Without files, the
// cloud is a sphere.

#include <eikonal/eikonal.hpp>
#include <eikonal/io.hpp>

#include "support/figure.hpp"
#include "support/guarded.hpp"

#include <filesystem>
#include <iostream>
#include <numbers>

namespace ek = eikonal;

namespace {

Eigen::MatrixXd random_sphere(Eigen::Index n) {
  const Eigen::ArrayXd z = Eigen::ArrayXd::Random(n);
  const Eigen::ArrayXd angle = Eigen::ArrayXd::Random(n) * std::numbers::pi;
  Eigen::MatrixXd points(n, 3);
  points << (1 - z.square()).sqrt() * angle.cos(), (1 - z.square()).sqrt() * angle.sin(), z;
  return points;
}

void run(const examples::Arguments& files) {
  Eigen::MatrixXd points;
  Eigen::VectorXd exact;
  if (files.empty()) {
    points = random_sphere(20'000);
    exact = (points * points.row(0).transpose()).array().min(1).max(-1).acos();
  } else {
    points = ek::read_npy(files[0]).matrix();
  }
  if (files.size() > 1) {
    const auto table = ek::read_npy(files[1]);
    if (table.shape.empty() || table.shape.back() != points.rows() || table.values.size() == 0) {
      throw ek::InvalidArgument(files[1] + " must have one column a point");
    }
    exact = table.values.head(points.rows());
  }

  const double epsilon = ek::epsilon_for_neighbors(points, 32);
  const auto graph = ek::epsilon_graph(points, epsilon, ek::InverseDistance{});
  const ek::Problem<double> problem{.boundary = {0}};
  const Eigen::VectorXd distances = ek::solve_stationary(graph, problem).values;
  const auto reached = distances.array().isFinite();
  const double farthest = reached.select(distances, 0).maxCoeff();
  std::cout << points.rows() << " points, epsilon " << epsilon << ", " << (!reached).count()
            << " unreached, largest distance " << farthest << '\n';
  if (exact.size() > 0) {
    std::cout << "stationary: mean error "
              << 100 * (distances - exact).cwiseAbs().mean() / exact.maxCoeff()
              << "% of the largest exact distance\n";
  }

  // Once the front has passed every point, both schemes settle on the stationary solution.
  const auto compare = [&](const char* name, ek::Scheme scheme, double time_step) {
    const auto result = ek::evolve(graph, problem,
                                   {.final_time = 3 * farthest,
                                    .time_step = time_step,
                                    .scheme = scheme,
                                    .steady_tolerance = 1e-9});
    std::cout << name << ": " << result.steps << " steps to t = " << result.time << ", within "
              << reached.select(result.values - distances, 0).cwiseAbs().maxCoeff()
              << " of the stationary solution\n";
  };
  compare("forward Euler", ek::Scheme::forward_euler, graph.stability_limit());
  compare("backward Euler", ek::Scheme::backward_euler, 30 * graph.stability_limit());

  pictures::point_figure(points, distances, problem.boundary, {.label = "distance"})
      .save("scan.png");
  std::cout << "Wrote " << std::filesystem::absolute("scan.png").string() << '\n';
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
