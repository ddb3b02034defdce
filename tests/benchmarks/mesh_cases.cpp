#include <eikonal/eikonal.hpp>

#include "benchmarks/cgal_peer.hpp"
#include "benchmarks/harness.hpp"
#include "benchmarks/memory.hpp"
#include "support/meshes.hpp"
#include "support/real_data.hpp"

namespace ek = eikonal;

namespace benchmark {
namespace {

VectorXd solve_on_mesh(const testing::Mesh& mesh, ek::Order order = ek::Order::high,
                       const ek::Problem<double>& problem = {.boundary = {0}}) {
  return ek::solve_stationary(ek::mesh_graph(mesh.points, mesh.faces), problem,
                              {.order = order, .threads = 1})
      .values;
}

void against_cgal(const std::string& what, const testing::Mesh& mesh) {
  VectorXd values;
  const double ours = seconds([&] { values = solve_on_mesh(mesh); });
  const Timed theirs = cgal_distances(mesh.points, mesh.faces);
  require_agreement(values, theirs.values, 1e-8);
  report(ek::detail::concat("exact, ", what, ", ", values.size(), " vertices"), ours, "CGAL",
         theirs.seconds);
}

/// Random points in the unit square, after even ones along its rim. The first is the origin.
testing::Mesh random_flat_mesh(Index count) {
  testing::Mesh mesh{testing::Random(1).matrix(count, 3)};
  mesh.points.col(2).setZero();
  const Index side = std::lround(std::sqrt(count));
  for (Index k = 0; k < side; ++k) {
    const double t = static_cast<double>(k) / static_cast<double>(side);
    mesh.points.block<4, 2>(4 * k, 0) << t, 0, 1, t, 1 - t, 1, 0, 1 - t;
  }
  mesh.faces = cgal_delaunay(mesh.points);
  return mesh;
}

void exact_geodesics() {
  against_cgal("bumpy torus", testing::torus(250, 80, 0.3));
  testing::Mesh terrain = random_flat_mesh(20'000);
  terrain.points.col(2) = 0.1 * (9 * terrain.points.leftCols(2).array()).sin().rowwise().prod();
  against_cgal("random terrain", terrain);
  testing::Mesh crumpled = testing::torus(250, 80);
  crumpled.points += testing::Random(1).matrix(20'000, 3, -0.015, 0.015);
  against_cgal("crumpled torus", crumpled);
  if (const auto path = data_file("clouds/bunny.ply")) {
    const testing::Scan scan(*path);
    against_cgal("bunny", {scan.points, scan.faces});
  }
}

void large_mesh() {
  const testing::Mesh mesh = testing::torus(1600, 625, 0.3);
  double time = 0;
  const double bytes = peak_bytes([&] { time = seconds([&] { solve_on_mesh(mesh); }); });
  std::printf("exact, 10^6 vertices: build and solve %.1f s, %.0f bytes a vertex\n", time,
              bytes / 1e6);
}

void weighted_mesh() {
  for (const Index count : {20'000, 80'000, 320'000}) {
    const testing::Mesh mesh = random_flat_mesh(count);
    const Eigen::ArrayXd speed = 1 + mesh.points.col(1).array();
    const VectorXd exact =
        (1 + (mesh.points.rowwise().squaredNorm().array() / (2 * speed))).acosh();
    const ek::Problem<double> problem{.boundary = {0}, .potential = VectorXd(speed.inverse())};
    for (const ek::Order order : {ek::Order::first, ek::Order::high}) {
      VectorXd values;
      const double time = seconds([&] { values = solve_on_mesh(mesh, order, problem); });
      std::printf("linear speed, %td vertices, %-5s order: mean error %.4f%%; %.3f s\n", count,
                  order == ek::Order::first ? "first" : "high",
                  100 * testing::relative_errors(values, exact).mean(), time);
    }
  }
}

}  // namespace

std::vector<Case> mesh_cases() {
  return {{"exact", exact_geodesics}, {"large-mesh", large_mesh}, {"weighted-mesh", weighted_mesh}};
}

}  // namespace benchmark
