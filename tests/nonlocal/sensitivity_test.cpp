#include "support/derivatives.hpp"
#include "support/meshes.hpp"
#include "support/surfaces.hpp"

namespace testing {
namespace {

/// Rough, with obstacles, free nodes and two sources.
ek::Problem<double> uneven_problem(Random& random, Index nodes) {
  VectorXd potential = random.vector(nodes, 0.5, 1.5);
  potential.segment(10, 5).setConstant(inf);
  potential.segment(20, 5).setZero();
  return {.boundary = {0, 1}, .potential = potential, .initial = random.vector(nodes, 0, 0.1)};
}

}  // namespace

TEST_CASE("On a graph the first-order gradient is exact for any p") {
  const ek::StationaryOptions options{.p = GENERATE(1.0, 2.0, 3.7, inf)};
  Random random(GENERATE(1, 2));
  MatrixXd points = random.matrix(300, 2);
  points.row(31) = points.row(30);
  const auto graph = ek::knn_graph(points, 9);
  auto problem = uneven_problem(random, 300);
  CAPTURE(options.p);
  check_exact_gradient(random, graph, problem, options);
  problem.point_sources = {{{0.5, 0.5}}};
  problem.metric = oblique_metric(2, 2);
  check_exact_gradient(random, graph, problem, options);
  problem.drift = random.matrix(300, 2, -0.3, 0.3);
  check_exact_gradient(random, graph, problem, options);
}

TEST_CASE("On a cloud and a mesh the gradient is exact, and the rows are its rows") {
  Random random(3);
  const Mesh mesh = flat_square(15, 0.3);
  const auto check = [&](const auto& domain, const ek::Problem<double>& problem) {
    check_exact_gradient(random, domain, problem);
    const auto solution = ek::solve_stationary(domain, problem);
    const MatrixXd rows = ek::jacobian(domain, problem, solution, {200, 12});
    CHECK(difference(ek::sensitivity(domain, problem, solution, VectorXd::Unit(225, 200)).potential,
                     rows.row(0).transpose()) < 1e-12);
    CHECK(rows.row(0).any());
    CHECK(rows.row(1).isZero(0));
  };
  auto problem = uneven_problem(random, 225);
  check(ek::kernel_cloud(mesh.points, 0.2), problem);
  problem.point_sources = {{{0.6, 0.7, 0}}};
  check(ek::mesh_graph(mesh.points, mesh.faces), problem);
}

TEST_CASE("At high order the gradient and the rows follow a smooth change, on points and meshes") {
  const int kind = GENERATE(0, 1, 2, 3);
  Random random(4);
  const Mesh mesh = flat_square(71, kind == 3 ? 0 : 0.3);
  const MatrixXd points = kind == 1 ? MatrixXd(sphere_points(random, 5000) / 2) : mesh.points;
  const auto graph = [&] {
    if (kind == 1) {
      return ek::surface_graph(points);
    }
    return kind == 0 ? ek::knn_graph(points, 32) : ek::mesh_graph(points, mesh.faces);
  }();
  const VectorXd potential = 1 + (0.2 * (3 * points.col(0)).array().sin());
  const VectorXd change = 1 + (0.7 * ((6 * points.col(0)) - (5 * points.col(1))).array().sin());
  const ek::Problem<double> problem{.boundary = {800}, .potential = potential};
  const ek::StationaryOptions options{.order = ek::Order::high};
  const auto solution = ek::solve_stationary(graph, problem, options);
  const VectorXd expected =
      change_along(graph, problem, change, VectorXd::Zero(change.size()), options, 1e-2);
  const std::vector<Index> receivers{60, 2500, 3300, 4000, 4990};
  const auto rows = ek::jacobian(graph, problem, solution, receivers);
  for (Index k = 0; const Index u : receivers) {
    CAPTURE(kind, u, solution.values[u]);
    const auto gradient =
        ek::sensitivity(graph, problem, solution, VectorXd::Unit(change.size(), u));
    CHECK_THAT(gradient.potential.dot(change), WithinRel(expected[u], 0.01));
    CHECK_THAT(gradient.potential.dot(potential), WithinRel(solution.values[u], 1e-9));
    CHECK_THAT(rows.row(k).dot(change), WithinRel(expected[u], 0.03));
    CHECK_THAT(rows.row(k++).dot(potential), WithinRel(solution.values[u], 1e-9));
  }
}

TEST_CASE("At high order a stretch that costs nothing counts with its length") {
  const MatrixXd points = VectorXd::LinSpaced(41, 0, 4);
  VectorXd potential = VectorXd::Ones(41);
  potential.segment(10, 15).setZero();
  const auto graph = ek::knn_graph(points, 2);
  const ek::Problem<double> problem{.boundary = {0}, .potential = potential};
  const auto solution = ek::solve_stationary(graph, problem, {.order = ek::Order::high});
  const VectorXd rates =
      ek::sensitivity(graph, problem, solution, VectorXd::Unit(41, 20)).potential;
  CHECK(difference(VectorXd(rates.segment(11, 9)), VectorXd::Constant(9, 0.1)) < 1e-12);
}

TEST_CASE("Rows at positions between points give the times, with the wind too") {
  const auto graph = ek::knn_graph(Random(5).matrix(2000, 2), 32);
  const VectorXd wind = GENERATE(0.0, 0.5) * oblique_direction(2);
  const VectorXd source = numbers({0.3, 0.4});
  const ek::Problem<double> problem{.point_sources = {{source}}, .drift = wind};
  const auto solution =
      ek::solve_stationary(graph, problem, {.order = GENERATE(ek::Order::first, ek::Order::high)});
  const MatrixXd receivers{{0.9, 0.9}, {0.31, 0.4}, {0.1, 0.15}};
  const VectorXd sums = ek::jacobian(graph, problem, solution, receivers) * VectorXd::Ones(2000);
  for (Index k = 0; k < 3; ++k) {
    const VectorXd step = receivers.row(k).transpose() - source;
    const auto time = [&](double potential) {
      return potential * time_in_wind(step, potential * wind);
    };
    CHECK_THAT(sums[k], WithinRel((time(1.001) - time(0.999)) / 0.002, 0.03));
  }
  check_refused([&] { ek::jacobian(graph, problem, solution, MatrixXd{{5, 5}}); },
                {"receivers[0] lies"});
}

TEST_CASE("In float the order and p are told, and another problem's solution is refused") {
  const Eigen::MatrixXf points = Random(6).matrix(400, 2).cast<float>();
  const auto graph = ek::knn_graph(points, 12);
  const auto options = GENERATE(ek::StationaryOptions{}, ek::StationaryOptions{.p = 2.5},
                                ek::StationaryOptions{.order = ek::Order::high});
  const auto solution = ek::solve_stationary(graph, {.boundary = {0}}, options);
  CHECK_THAT(ek::sensitivity(graph, {.boundary = {0}}, solution, 1).potential.sum(),
             WithinRel(solution.values.sum(), 1e-3F));
  check_refused([&] { ek::sensitivity(graph, {.boundary = {0}, .potential = 1.02}, solution, 1); },
                {"not this problem's"});
  check_refused([&] { ek::jacobian(graph, {.boundary = {0, 1}}, solution, {5}); },
                {"not this problem's", "node 1"});
}

}  // namespace testing
