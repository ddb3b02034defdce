// Exact distances on a mesh, and the geodesics that realize them.
//   mesh [FILE]
// Without a file, the mesh is a hilly terrain with a lake cut out of it.

#include <eikonal/eikonal.hpp>
#include <eikonal/io.hpp>

#include "support/figure.hpp"
#include "support/guarded.hpp"

#include <cmath>
#include <iostream>
#include <numbers>

namespace ek = eikonal;

namespace {

ek::Geometry hills_around_a_lake() {
  constexpr Eigen::Index rings = 50;
  constexpr Eigen::Index spokes = 180;
  ek::Geometry mesh{.points = ek::Matrix<double>(rings * spokes, 3)};
  for (Eigen::Index v = 0; v < rings * spokes; ++v) {
    const Eigen::Index ring = v / spokes;
    const double inward = static_cast<double>(ring) / (rings - 1);
    const double angle = 2 * std::numbers::pi * static_cast<double>(v % spokes) / spokes;
    const double radius = std::lerp(1, 0.22 + (0.07 * std::sin(3 * angle)), inward);
    const double x = -1.4 * radius * std::cos(angle);
    const double y = radius * std::sin(angle);
    mesh.points.row(v) << x, y, 0.2 * std::sin(4.5 * x) * std::sin((5 * y) + 1);
    if (const Eigen::Index next = (ring * spokes) + ((v + 1) % spokes); ring > 0) {
      mesh.faces.add({v, next, next - spokes, v - spokes});
    }
  }
  return mesh;
}

void run(const examples::Arguments& files) {
  const ek::Geometry mesh = files.empty() ? hills_around_a_lake() : ek::read_geometry(files[0]);
  const auto graph = ek::mesh_graph(mesh.points, mesh.faces);
  const ek::Problem<double> problem{.boundary = {mesh.faces.corners.at(0)}};
  const auto exact = ek::solve_stationary(graph, problem, {.order = ek::Order::high});

  auto figure =
      pictures::surface_figure(mesh.points, mesh.faces, exact.values,
                               mesh.points.row(problem.boundary[0]), {.label = "distance"});
  for (int k = 1; k <= 30; ++k) {
    const double share = std::fmod(k * std::numbers::phi, 1);
    const auto corner =
        static_cast<std::size_t>(share * static_cast<double>(mesh.faces.corners.size()));
    figure.curve(ek::trace_ray(graph, problem, exact, mesh.points.row(mesh.faces.corners[corner])));
  }
  figure.save("mesh.png");
  std::cout << "Wrote mesh.png\n";
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
