#include "nonlocal/contenders.hpp"

namespace testing {

TEST_CASE("On a mesh a ray through nearly free ground costs its time") {
  const Mesh mesh = flat_square(7);
  const auto graph = ek::mesh_graph(mesh.points, mesh.faces);
  const VectorXd potential = (straight_from(mesh.points, numbers({0.5, 0.5, 0})).array() < 0.26)
                                 .select(GENERATE(0.0, 0.01), VectorXd::Ones(49));
  const auto potential_at = [&](const Eigen::Array2d& place) {
    const Eigen::Array2d corner = (6 * place).floor().max(0).min(5);
    const Eigen::Array2d rest = (6 * place) - corner;
    const auto u = static_cast<Index>((7 * corner[0]) + corner[1]);
    return (potential[u] * (1 - rest.maxCoeff())) + (potential[u + 8] * rest.minCoeff()) +
           (potential[u + (rest[0] > rest[1] ? 7 : 1)] * std::abs(rest[0] - rest[1]));
  };
  const ek::Problem<double> problem{.boundary = {0}, .potential = potential};
  const auto solution = ek::solve_stationary(graph, problem, {.order = ek::Order::high});
  for (Index u = 1; u < 49; ++u) {
    const MatrixXd ray = ek::trace_ray(graph, problem, solution, mesh.points.row(u));
    double cost = 0;
    for (Index k = 1; k < ray.rows(); ++k) {
      cost += (ray.row(k) - ray.row(k - 1)).norm() *
              potential_at((ray.row(k) + ray.row(k - 1)).head(2) / 2);
    }
    CHECK_THAT(cost, WithinAbs(solution.values[u], 1.0 / 6));
  }
}

TEST_CASE("Among points no fit outruns the straight line through the cheapest medium") {
  const MatrixXd points = flat_square(25, 0.24).points.leftCols(2);
  const auto graph = ek::knn_graph(points, 24);
  for (Index seed = 0; seed < 12; ++seed) {
    const ek::Problem<double> problem{
        .potential = 1 + (1e4 * Random(seed).vector(625).array().round()),
        .point_sources = {{{0.31, 0.52}}}};
    CHECK((ek::solve_stationary(graph, problem, {.order = ek::Order::high}).values -
           straight_from(points, numbers({0.31, 0.52})))
              .minCoeff() > -1e-12);
  }
}

TEST_CASE("Under a metric a derivative on a mesh is the integral along the ray") {
  const Mesh mesh = flat_square(41);
  const MatrixXd points = mesh.points.leftCols(2);
  const auto graph = ek::mesh_graph(points, mesh.faces);
  const VectorXd change = 1 + (0.8 * (points * numbers({4, -3})).array().cos());
  const VectorXd phase = points * numbers({4, -3});
  for (const Bearing& bearing :
       {Bearing{Bearing::plain}, Bearing{Bearing::stretched, oblique_metric(2, 1.0 / 3)}}) {
    const auto problem = bearing({.boundary = {340}});
    const auto solution = ek::solve_stationary(graph, problem, {.order = ek::Order::high});
    for (const Index u : {364, 1004, 1316, 1508}) {
      const double mean =
          1 + (0.8 * (std::sin(phase[u]) - std::sin(phase[340])) / (phase[u] - phase[340]));
      // The trapezoid rule on edges of a few cells.
      CHECK_THAT(
          ek::sensitivity(graph, problem, solution, VectorXd::Unit(1681, u)).potential.dot(change),
          WithinRel(mean * solution.values[u], 0.005));
    }
  }
}

}  // namespace testing
