// The activation of a thick shell whose fibers turn through its wall, as those of a ventricle do.
//   heart

#include <eikonal/eikonal.hpp>

#include "support/figure.hpp"
#include "support/guarded.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>
#include <numbers>

namespace ek = eikonal;
using Eigen::Index;

namespace {

constexpr Index layers = 10;
constexpr Index rings = 48;
constexpr Index spokes = 96;
constexpr double pi = std::numbers::pi;

struct Shell {
  /// In millimeters.
  Eigen::MatrixXd points{layers * rings * spokes, 3};
  Eigen::MatrixXd fibers{layers * rings * spokes, 3};
  Eigen::MatrixXi tetrahedra{6 * (layers - 1) * (rings - 1) * spokes, 4};
};

int vertex(const std::array<Index, 3>& at) {
  return static_cast<int>((((at[0] * rings) + at[1]) * spokes) + (at[2] % spokes));
}

Shell make_shell() {
  Shell shell;
  for (Index v = 0, t = 0; v < shell.points.rows(); ++v) {
    const std::array<Index, 3> at{v / (rings * spokes), v / spokes % rings, v % spokes};
    const double depth = static_cast<double>(at[0]) / (layers - 1);
    const double rise = 0.6 * pi * static_cast<double>(at[1]) / (rings - 1);
    const double turn = 2 * pi * static_cast<double>(at[2]) / spokes;
    const Eigen::Vector3d out(std::cos(turn), 0, std::sin(turn));
    const Eigen::Vector3d width = (22 + (12 * depth)) * out;
    const Eigen::Vector3d height(0, 50 + (10 * depth), 0);
    shell.points.row(v) = (std::sin(rise) * width) - (std::cos(rise) * height);

    // From 60° above the rings on the inside to 60° below them on the outside.
    const double helix = (1 - (2 * depth)) * pi / 3;
    const Eigen::Vector3d up = ((std::cos(rise) * width) + (std::sin(rise) * height)).normalized();
    shell.fibers.row(v) =
        (std::cos(helix) * Eigen::Vector3d(-out.z(), 0, out.x())) + (std::sin(helix) * up);

    // Each permutation of the axes is a path across a brick, whose corners make one tetrahedron.
    std::array<std::size_t, 3> axes{0, 1, 2};
    for (bool has_more = at[0] + 1 < layers && at[1] + 1 < rings; has_more; ++t) {
      std::array<Index, 3> corner = at;
      shell.tetrahedra(t, 0) = vertex(corner);
      for (Index k = 1; const std::size_t axis : axes) {
        ++corner.at(axis);
        shell.tetrahedra(t, k++) = vertex(corner);
      }
      has_more = std::ranges::next_permutation(axes).found;
    }
  }
  return shell;
}

void run(const examples::Arguments& /*arguments*/) {
  const Shell shell = make_shell();
  const auto graph = ek::tetrahedral_graph(shell.points, shell.tetrahedra);
  const Index stimulus = vertex({0, rings / 2, 0});
  const ek::Problem<double> beat{
      .boundary = {stimulus}, .metric = ek::directional_metric(shell.fibers, 0.6, 0.2)};  // mm/ms
  const auto times = ek::solve_stationary(graph, beat, {.order = ek::Order::high}).values;

  // The picture shows the half behind the plane of the stimulus.
  ek::Faces cut;
  for (const auto cell : shell.tetrahedra.rowwise()) {
    for (Index k = 0; k < 4 && shell.points(cell, 2).maxCoeff() < 1e-9; ++k) {
      cut.add({cell[k], cell[(k + 1) % 4], cell[(k + 2) % 4]});
    }
  }
  Eigen::MatrixXd half = shell.points;
  half.col(2) = half.col(2).cwiseMin(0);
  pictures::surface_figure(half, cut, times, half.row(stimulus), {.label = "ms"}).save("heart.png");
  std::cout << "The last muscle is reached after " << times.maxCoeff() << " ms. Wrote heart.png\n";
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
