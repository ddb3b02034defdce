#include "support/directed.hpp"
#include "support/meshes.hpp"
#include "support/surfaces.hpp"

namespace testing {
namespace {

template <class Time>
VectorXd times_from(const MatrixXd& points, const VectorXd& source, const Time& time) {
  VectorXd times(points.rows());
  for (Index u = 0; u < times.size(); ++u) {
    times[u] = time(points.row(u).transpose() - source);
  }
  return times;
}

}  // namespace

TEST_CASE("Wind among points, at both orders and in time") {
  const MatrixXd points = Random(1).matrix(3000, 2, 100, 101);
  const auto graph = ek::knn_graph(points, 48);
  const VectorXd wind = 0.6 * oblique_direction(2);
  const VectorXd source = numbers({100.4, 100.55});
  const auto in_wind = [&](const VectorXd& v) { return time_in_wind(v, wind); };
  const VectorXd exact = times_from(points, source, in_wind);
  const ek::Problem<double> problem{.point_sources = {{source}}, .drift = wind};
  const VectorXd first = ek::solve_stationary(graph, problem).values;
  CHECK(share_of_error(first, exact) < 0.015);
  CHECK((first - exact).minCoeff() > -1e-12);
  CHECK(difference(first, ek::distance_table(graph, problem).transpose()) == 0);

  const auto fitted = ek::solve_stationary(graph, problem, {.order = ek::Order::high});
  CHECK(share_of_error(fitted.values, exact) < 1e-6);
  const VectorXd end = numbers({100.9, 100.1});
  CHECK_THAT(ek::value_at(graph, problem, fitted, end), WithinRel(in_wind(end - source), 2e-3));
  const auto ray = ek::trace_ray(graph, problem, fitted, end);
  CHECK(difference(VectorXd(ray.row(0)), end) < 1e-12);
  CHECK(difference(VectorXd(ray.row(ray.rows() - 1)), source) < 1e-12);

  const ek::Problem<double> at_node{.boundary = {5}, .drift = wind};
  const VectorXd steady = ek::solve_stationary(graph, at_node).values;
  CHECK(ek::stationary_residual(graph, at_node, steady).cwiseAbs().maxCoeff() < 1e-9);
  CHECK(difference(
            ek::evolve(graph, at_node,
                       {.final_time = 1e4, .time_step = 1e3, .scheme = ek::Scheme::backward_euler})
                .values,
            steady) < 1e-9);
}

TEST_CASE("Each edge costs what the fields say at the node that it reaches") {
  const MatrixXd points{{0, 0}, {3, 4}, {3, 9}};
  const auto graph = ek::knn_graph(points, 1);
  const ek::Problem<double> problem{.boundary = {0},
                                    .potential = numbers({1, 2, 0.5}),
                                    .metric = MatrixXd{{1, 0, 0, 1}, {4, 0, 0, 4}, {1, 0, 0, 1}},
                                    .drift = MatrixXd{{0, 0}, {0, 0}, {0, -1}}};
  CHECK(difference(ek::solve_stationary(graph, problem).values, numbers({0, 20, 25})) < 1e-12);
  CHECK(
      difference(ek::evolve(graph, problem, {.final_time = inf, .steady_tolerance = 1e-13}).values,
                 numbers({0, 20, 25})) < 1e-9);
}

TEST_CASE("Under a constant metric high order among points beats first order") {
  const Index m = GENERATE(2, 3);
  const MatrixXd points = Random(2).matrix(2000, m);
  const MatrixXd metric = oblique_metric(m, GENERATE(1.0 / 3, 2.0, 3.0));
  const VectorXd exact =
      times_from(points, points.row(7), [&](const VectorXd& v) { return length_under(metric, v); });
  const auto graph = ek::knn_graph(points, 48);
  const auto error = [&](ek::Order order) {
    return share_of_error(
        ek::solve_stationary(graph, {.boundary = {7}, .metric = metric}, {.order = order}).values,
        exact);
  };
  CAPTURE(m, metric);
  CHECK(error(ek::Order::high) < error(ek::Order::first) / 2);
}

TEST_CASE("On a mesh a constant metric and wind are exact") {
  const Mesh mesh = flat_square(15, 0.3);
  const auto graph = ek::mesh_graph(mesh.points, mesh.faces);
  const VectorXd source = numbers({0.31, 0.42, 0});
  const VectorXd stretch = numbers({3, 0.5, 1});
  const VectorXd wind = numbers({0.2, -0.8, 0.1});
  const ek::Problem<double> problem{
      .point_sources = {{source, 2}}, .metric = stretch.cwiseAbs2().asDiagonal(), .drift = wind};
  const auto time = [&](const VectorXd& v) {
    return 2 + time_in_wind(v.cwiseProduct(stretch), wind.cwiseProduct(stretch));
  };
  const VectorXd exact = times_from(mesh.points, source, time);
  const auto solution = ek::solve_stationary(graph, problem, {.order = ek::Order::high});
  CHECK(difference(solution.values, exact) < 1e-12);
  CHECK_THAT(ek::value_at(graph, problem, solution, {0.9, 0.8, 0}),
             WithinRel(time(numbers({0.9, 0.8, 0}) - source), 1e-12));
  CHECK(share_of_error(ek::solve_stationary(graph, problem).values, exact) < 0.02);
}

TEST_CASE("A metric on a scan of an ellipsoid can make it a sphere") {
  Random random(3);
  const MatrixXd sphere = sphere_points(random, 4000);
  const VectorXd radii = numbers({2, 1, 0.7});
  const ek::Problem<double> problem{.boundary = {0},
                                    .metric = radii.cwiseAbs2().cwiseInverse().asDiagonal()};
  const auto graph = ek::surface_graph(MatrixXd(sphere * radii.asDiagonal()));
  const VectorXd exact = (sphere * sphere.row(0).transpose()).cwiseMin(1).array().acos();
  CHECK(share_of_error(ek::solve_stationary(graph, problem).values, exact) < 0.03);
  CHECK(share_of_error(ek::solve_stationary(graph, problem, {.order = ek::Order::high}).values,
                       exact) < 0.005);
}

TEST_CASE("What cannot honor a metric or a drift refuses it") {
  const MatrixXd points = Random(4).matrix(50, 2);
  const ek::Problem<double> problem{.boundary = {0}, .drift = Random(5).matrix(50, 2, 0, 0.1)};
  const auto graph = ek::knn_graph(points, 8);
  const auto cloud = ek::kernel_cloud(points, 0.5);
  const auto solution = ek::solve_stationary(graph, problem);
  check_refused([&] { ek::solve_stationary(cloud, problem); }, {"drift is set"});
  check_refused([&] { ek::evolve(cloud, problem); }, {"drift is set"});
  check_refused([&] { ek::stationary_residual(cloud, problem, 0); }, {"drift is set"});
  check_refused([&] { ek::solve_stationary(ek::knn_graph(Random(6).matrix(50, 4), 8), problem); },
                {"drift is set", "more than 3"});
  check_refused([&] { ek::solve_stationary(graph, problem, {.order = ek::Order::high}); },
                {"order is high", "one drift for all"});
  check_refused([&] { ek::trace_ray(graph, problem, solution, {0.5, 0.5}); }, {"ray", "paths"});
}

}  // namespace testing
