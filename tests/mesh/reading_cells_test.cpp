// Values, rays, paths and derivatives in the cells of a mesh.

#include "support/common.hpp"
#include "support/derivatives.hpp"
#include "support/meshes.hpp"
#include "support/volumes.hpp"

#include <cmath>

namespace testing {
namespace {

constexpr ek::StationaryOptions by_update{.order = ek::Order::high};

double length_of(const MatrixXd& ray) {
  return (ray.topRows(ray.rows() - 1) - ray.bottomRows(ray.rows() - 1)).rowwise().norm().sum();
}

MatrixXd centers_of(const Mesh& mesh) {
  MatrixXd centers(mesh.faces.size(), 3);
  for (Index t = 0; t < centers.rows(); ++t) {
    centers.row(t) = mesh.points(mesh.faces[t], Eigen::indexing::all).colwise().mean();
  }
  return centers;
}

/// Holds both derivatives against central differences along a smooth change of P, which is given
/// at the `sites`.
void check_derivatives(const ek::Graph<double>& graph, const MatrixXd& sites,
                       const VectorXd& source, bool has_wind) {
  const Eigen::ArrayXd x = sites.col(0);
  const Eigen::ArrayXd y = sites.col(1);
  MatrixXd turning(sites.rows(), 3);
  turning << (x + y).cos(), (x + y).sin(), 0 * x;
  ek::Problem<double> problem{.potential = VectorXd(1 + (0.3 * x * y)),
                              .point_sources = {{source}},
                              .metric = ek::directional_metric(turning, 2, 1)};
  problem.drift = has_wind ? MatrixXd(0.5 * turning) : MatrixXd();
  const VectorXd change = 1.5 + ((3 * x) - (2 * y)).sin();
  const auto solution = ek::solve_stationary(graph, problem, by_update);
  const VectorXd expected =
      change_along(graph, problem, change, VectorXd::Zero(graph.size()), by_update, 1e-3);
  const VectorXd gradient = ek::sensitivity(graph, problem, solution, 1).potential;
  REQUIRE(gradient.size() == sites.rows());
  CHECK_THAT(gradient.dot(change), WithinRel(expected.sum(), 0.01));

  const std::vector<Index> receivers{3, graph.size() / 3, graph.size() - 1};
  const auto rows = ek::jacobian(graph, problem, {solution.values}, receivers);
  CHECK(share_of_error(rows * change, expected(receivers)) < 0.03);
  CHECK(rows.coeffs().minCoeff() >= 0);
  if (!has_wind) {
    CHECK_THAT(gradient.dot(problem.potential.values()), WithinRel(solution.values.sum(), 1e-9));
    CHECK(difference(VectorXd(rows * problem.potential.values()), solution.values(receivers)) <
          1e-9);
  }
}

}  // namespace

TEST_CASE("In a constant medium, values inside tetrahedra are exact and rays are straight") {
  const Volume cube = solid_cube(9, GENERATE(0.0, 0.2));
  const auto graph = ek::tetrahedral_graph(cube.points, cube.cells);
  const bool is_on_vertex = GENERATE(true, false);
  const VectorXd source = is_on_vertex ? numbers({0, 0, 0}) : numbers({0.43, 0.52, 0.31});
  const ek::Problem<double> problem = is_on_vertex
                                          ? ek::Problem<double>{.boundary = {0}}
                                          : ek::Problem<double>{.point_sources = {{source}}};
  const auto solution = ek::solve_stationary(graph, problem, by_update);
  MatrixXd positions = Random(1).matrix(100, 3);
  positions.topRows(4) << source.transpose(), 1, 1, 1, 1, 0.5, 0, 0.75, 0, 0;
  const VectorXd exact = straight_from(positions, source);
  CHECK(difference(ek::values_at(graph, problem, solution, positions), exact) < 1e-7);
  for (Index k = 0; const auto& ray : ek::trace_rays(graph, problem, solution, positions)) {
    CHECK(difference(MatrixXd(ray.bottomRows(1)), source.transpose()) < 1e-12);
    CHECK_THAT(length_of(ray), WithinAbs(exact[k++], 1e-7));
  }
  const auto cut =
      ek::solve_stationary(graph, problem, {.order = ek::Order::high, .max_distance = 0.6});
  const VectorXd kept = ek::values_at(graph, problem, cut, positions);
  CHECK((kept.array() < inf || exact.array() > 0.3).all());
  CHECK(difference(kept, (kept.array() < inf && exact.array() <= 0.6).select(exact, inf)) < 1e-7);
}

TEST_CASE("A ray from a wall of sources meets it at a right angle") {
  const Volume cube = solid_cube(9);
  const auto graph = ek::tetrahedral_graph(cube.points, cube.cells);
  ek::Problem<double> problem{.boundary = std::vector<Index>(81)};
  std::iota(problem.boundary.begin(), problem.boundary.end(), 0);
  const auto solution = ek::solve_stationary(graph, problem, by_update);
  const MatrixXd ray = ek::trace_ray(graph, problem, solution, {0.9, 0.33, 0.61});
  CHECK(difference(MatrixXd(ray.bottomRows(1)), MatrixXd{{0, 0.33, 0.61}}) < 1e-3);
  CHECK_THAT(ek::value_at(graph, problem, solution, {0, 0.33, 0.61}), WithinAbs(0, 1e-9));
}

TEST_CASE("A ray refracts by Snell's law at an interface between cells") {
  const Volume cube = solid_cube(17);
  const Mesh square =
      sheet(17, 17, [](double i, double j) { return Eigen::Vector3d(i / 16, 0.5, j / 16); });
  const auto check = [](const ek::Graph<double>& graph, const MatrixXd& centers) {
    // The sines are 0.8 and 0.4.
    const VectorXd potential = 1 + (centers.col(2).array() > 0.5).cast<double>();
    const double beyond = 0.4 * 0.4 / std::sqrt(0.84);
    const ek::Problem<double> problem{.potential = potential, .point_sources = {{{0.1, 0.5, 0.2}}}};
    const auto solution = ek::solve_stationary(graph, problem);
    const VectorXd receiver = numbers({0.5 + beyond, 0.5, 0.9});
    CHECK_THAT(ek::value_at(graph, problem, solution, receiver),
               WithinRel(0.5 + (2 * std::hypot(beyond, 0.4)), 5e-3));
    const MatrixXd ray = ek::trace_ray(graph, problem, solution, receiver);
    Index crossing = 0;
    (ray.col(2).array() - 0.5).abs().minCoeff(&crossing);
    CHECK(difference(MatrixXd(ray.row(crossing)), MatrixXd{{0.5, 0.5, 0.5}}) < 0.02);
    const MatrixXd row = ek::jacobian(graph, problem, solution, receiver.transpose());
    CHECK_THAT(row.row(0).dot((2 - potential.array()).matrix()), WithinRel(0.5, 0.03));
  };
  check(ek::tetrahedral_graph(cube.points, cube.cells, {.medium_by_cell = true}), cube.centers());
  check(ek::mesh_graph(square.points, square.faces, {.medium_by_cell = true}), centers_of(square));
}

TEST_CASE("Derivatives in cells follow a smooth change of P, by vertex and by cell") {
  const bool by_cell = GENERATE(false, true);
  const bool has_wind = GENERATE(false, true);
  CAPTURE(by_cell, has_wind);
  const Volume cube = solid_cube(11);
  check_derivatives(ek::tetrahedral_graph(cube.points, cube.cells, {.medium_by_cell = by_cell}),
                    by_cell ? cube.centers() : cube.points, numbers({0.43, 0.52, 0.31}), has_wind);
  const Mesh square = flat_square(21, 0.2);
  check_derivatives(ek::mesh_graph(square.points, square.faces, {.medium_by_cell = by_cell}),
                    by_cell ? centers_of(square) : square.points, numbers({0.43, 0.52, 0}),
                    has_wind);
}

TEST_CASE("In cells, each vertex knows its source, its path and its share of each start") {
  const Volume cube = solid_cube(7);
  const auto graph = ek::tetrahedral_graph(cube.points, cube.cells);
  const Index last = graph.size() - 1;
  const VectorXd potential = (cube.points.col(1).array() - 0.5).abs().max(0.2) - 0.2;
  const ek::Problem<double> problem{
      .boundary = {0, last},
      .potential = GENERATE_COPY(VectorXd(potential), VectorXd(VectorXd::Ones(last + 1)))};
  const auto solution = ek::solve_stationary(
      graph, problem, {.order = ek::Order::high, .nearest_source = true, .paths = true});
  for (Index u = 0; u <= last; ++u) {
    const std::vector<Index> path = ek::shortest_path(solution, u);
    REQUIRE(!path.empty());
    CHECK(path.back() == (solution.nearest_source[u] == 0 ? 0 : last));
    const MatrixXd ray = ek::trace_ray(graph, problem, solution, cube.points.row(u));
    CHECK(std::abs(ray.bottomRows(1).sum() - 1.5) > 1.499);
  }
  const VectorXd starts = ek::sensitivity(graph, problem, solution, 1).initial;
  CHECK_THAT(starts[0] + starts[last], WithinRel(static_cast<double>(graph.size()), 1e-9));
}

TEST_CASE("On a cylinder, fibers along helices unroll into a constant metric") {
  const Mesh tube = prism(60, 20).first;
  MatrixXd helices(tube.points.rows(), 3);
  helices << -tube.points.col(1), tube.points.col(0), VectorXd::Ones(helices.rows());
  const VectorXd f =
      ek::solve_stationary(ek::mesh_graph(tube.points, tube.faces),
                           {.boundary = {0}, .metric = ek::directional_metric(helices, 3, 1)},
                           by_update)
          .values;
  const MatrixXd flat = ek::directional_metric({1, 1}, 3, 1).reshaped(2, 2);
  VectorXd exact = VectorXd::Constant(f.size(), inf);
  for (Index u = 0; u < f.size(); ++u) {
    for (const double turns : {-1, 0, 1}) {
      const double angle =
          std::atan2(tube.points(u, 1), tube.points(u, 0)) + (2 * std::numbers::pi * turns);
      exact[u] = std::min(exact[u], length_under(flat, numbers({angle, tube.points(u, 2)})));
    }
  }
  CHECK((f - exact).cwiseAbs().mean() < 1e-3 * exact.maxCoeff());
  CHECK(share_of_error(f, exact) < 0.015);
}

TEST_CASE("A way bends inside one triangle, whichever end it starts from") {
  const auto graph =
      ek::mesh_graph(MatrixXd{{0.94, 6.22}, {3.1, 5.77}, {4.16, 6.06}}, Eigen::MatrixXi{{0, 1, 2}});
  for (const Index source : {0, 1}) {
    CHECK_THAT(ek::solve_stationary(
                   graph, {.boundary = {source}, .potential = numbers({5, 5, 1.5})}, by_update)
                   .values[1 - source],
               WithinRel(9.29, 0.02));
  }
}

}  // namespace testing
