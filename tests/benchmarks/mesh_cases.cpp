#include <eikonal/eikonal.hpp>

#include "benchmarks/cgal_peer.hpp"
#include "benchmarks/harness.hpp"
#include "benchmarks/memory.hpp"
#include "support/meshes.hpp"
#include "support/real_data.hpp"
#include "support/volumes.hpp"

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

/// A cylinder as CAD exports it: slivers along its side, and a fan of them in each cap.
testing::Mesh capped_cylinder(Index facets) {
  testing::Mesh mesh = testing::prism(facets, 2).first;
  for (Index v = 2; v + 2 < 2 * facets; ++v) {
    mesh.faces.add({v % 2, v, v + 2});
  }
  return mesh;
}

void exact_slivers() {
  for (const Index facets : {4000, 8000}) {
    const testing::Mesh mesh = capped_cylinder(facets);
    const auto graph = ek::mesh_graph(mesh.points, mesh.faces);
    const ek::Problem<double> problem{.point_sources = {{Eigen::Vector3d(0.31, 0.63, 0)}}};
    const auto measure = [&](const char* what, const auto& action) {
      double time = 0;
      const double bytes = peak_bytes([&] { time = seconds(action); });
      std::printf("exact, capped cylinder, %td vertices: %s %.2f s, %.0f MB\n", 2 * facets, what,
                  time, bytes / 1e6);
    };
    ek::StationarySolution<double> solution;
    measure("solve", [&] {
      solution = ek::solve_stationary(graph, problem, {.order = ek::Order::high, .threads = 1});
    });
    measure("ray", [&] { ek::trace_ray(graph, problem, solution, {-0.5, 0.2, 2}); });
  }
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

void weighted_slivers() {
  for (const Index facets : {500, 2000, 8000}) {
    const testing::Mesh mesh = capped_cylinder(facets);
    const ek::Problem<double> problem{.boundary = {facets / 3},
                                      .potential = VectorXd(1 / (4 + mesh.points.col(1).array()))};
    const double time = seconds([&] { solve_on_mesh(mesh, ek::Order::high, problem); });
    std::printf("linear speed, capped cylinder, %td vertices: %.0f us a vertex\n", 2 * facets,
                1e6 * time / static_cast<double>(2 * facets));
  }
}

/// Errors are over the largest time, at the vertices whose rays stay in the cube.
void in_cube(const char* what, const testing::Volume& cube, const ek::Problem<double>& problem,
             const VectorXd& exact, ek::Order order = ek::Order::high) {
  const auto count = static_cast<double>(exact.size());
  VectorXd values;
  const auto solve = [&] {
    values = ek::solve_stationary(ek::tetrahedral_graph(cube.points, cube.cells), problem,
                                  {.order = order, .threads = 1})
                 .values;
  };
  double time = 0;
  const double bytes = peak_bytes([&] { time = seconds(solve); });
  const auto is_inside = ((cube.points.array() - 0.5).abs().rowwise().maxCoeff() < 0.4).eval();
  const Eigen::ArrayXd errors =
      is_inside.select((values - exact).array().abs(), 0) / exact.maxCoeff();
  std::printf("%-26s %8td vertices: mean %.2g%%, largest %.2g%%; %.1f us and %.0f bytes a vertex\n",
              what, exact.size(), 100 * errors.sum() / static_cast<double>(is_inside.count()),
              100 * errors.maxCoeff(), 1e6 * time / count, bytes / count);
}

void tetrahedra() {
  const Eigen::Vector3d source(0.43, 0.52, 0.31);
  for (const Index side : {25, 50, 100}) {
    const testing::Volume cube = testing::solid_cube(side);
    const Eigen::ArrayXd speed = 1 + cube.points.col(2).array();
    const Eigen::ArrayXd straight = testing::straight_from(cube.points, source);
    ek::Problem<double> problem{.potential = VectorXd(speed.inverse()),
                                .point_sources = {{source}}};
    const VectorXd arcs = (1 + (straight.square() / (2 * speed * (1 + source.z())))).acosh();
    in_cube("linear speed", cube, problem, arcs);
    if (side == 25) {
      in_cube("... at first order", cube, problem, arcs, ek::Order::first);
    }

    problem = {.point_sources = {{source}},
               .metric = ek::directional_metric(testing::circular_fibers(cube.points), 3, 1)};
    in_cube("circular fibers of ratio 3", cube, problem,
            testing::straight_from(testing::unrolled(cube.points, 3),
                                   testing::unrolled(source.transpose(), 3).row(0)));

    const Eigen::Vector3d along = Eigen::Vector3d(1, 2, 3).normalized();
    problem.metric = ek::directional_metric(along, 5, 1);
    const Eigen::ArrayXd ahead = (cube.points.rowwise() - source.transpose()) * along;
    in_cube("straight fibers of ratio 5", cube, problem,
            (straight.square() - (0.96 * ahead.square())).sqrt());
  }
}

}  // namespace

std::vector<Case> mesh_cases() {
  return {{"exact", exact_geodesics},
          {"large-mesh", large_mesh},
          {"exact-slivers", exact_slivers},
          {"weighted-mesh", weighted_mesh},
          {"weighted-slivers", weighted_slivers},
          {"tetrahedra", tetrahedra}};
}

}  // namespace benchmark
