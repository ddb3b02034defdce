// What it costs to read a solution, beside the solve that gave it.

#include <eikonal/eikonal.hpp>

#include "benchmarks/harness.hpp"
#include "support/meshes.hpp"

#include <string>
#include <vector>

namespace ek = eikonal;

namespace benchmark {
namespace {

constexpr ek::StationaryOptions at_high_order{.order = ek::Order::high};

/// `close` are positions a few cells from the source, and `all` lie anywhere.
template <class Domain>
void read_on(const std::string& name, const Domain& domain, const ek::Problem<double>& problem,
             const MatrixXd& close, const MatrixXd& all) {
  ek::StationarySolution<double> solution;
  const double solve =
      seconds([&] { solution = ek::solve_stationary(domain, problem, at_high_order); });
  const auto time = [&](const std::string& what, const auto& action) {
    report(name + ", " + what, seconds(action), "one solve", solve);
  };
  time("3000 values", [&] { ek::values_at(domain, problem, solution, all); });
  time("100 short rays", [&] { ek::trace_rays(domain, problem, solution, close); });
  time("the same one by one", [&] {
    for (const auto start : close.rowwise()) {
      ek::trace_ray(domain, problem, solution, start);
    }
  });
  ek::Problem<double> many = problem;
  for (const auto position : all.rowwise()) {
    many.point_sources.push_back({position});
  }
  time("a solve from 3000 sources", [&] { ek::solve_stationary(domain, many, at_high_order); });
}

void receivers() {
  testing::Random random(1);
  const testing::Mesh mesh = testing::torus(400, 100, 0.3);
  const auto on_faces = [&](Index count, Index first_faces) {
    MatrixXd positions(count, 3);
    for (auto position : positions.rowwise()) {
      const auto face = mesh.faces[random.below(first_faces)];
      position =
          (mesh.points.row(face[0]) + mesh.points.row(face[1]) + mesh.points.row(face[2])) / 3;
    }
    return positions;
  };
  const MatrixXd close = on_faces(100, 40);
  const MatrixXd all = on_faces(3000, mesh.faces.size());
  read_on("mesh", ek::mesh_graph(mesh.points, mesh.faces), {.boundary = {510}}, close, all);
  read_on("its points", ek::surface_graph(mesh.points), {.boundary = {510}}, close, all);

  const ek::Grid<double> grid{.shape = {400, 400}};
  const VectorXd heights =
      grid.sample([](const VectorXd& x) { return 10 * std::sin(x[0] / 30) * std::cos(x[1] / 20); });
  read_on("terrain", grid,
          {.point_sources = {{{200, 200}}}, .metric = ek::terrain_metric(grid, heights)},
          random.matrix(100, 2, 190, 210), random.matrix(3000, 2, 0, 399));
}

}  // namespace

std::vector<Case> reading_cases() { return {{"receivers", receivers}}; }

}  // namespace benchmark
