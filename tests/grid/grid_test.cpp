#include "support/grid_reference.hpp"

namespace testing {

TEST_CASE("Nodes, indices and positions convert with the last axis fastest") {
  const ek::Grid<double> grid{
      .shape = {3, 4}, .spacing = {10, 0.5}, .origin = {100, -1}, .periodic = {false, true}};
  CHECK(grid.size() == 12);
  CHECK(grid.node({2, 1}) == 9);
  CHECK(grid.indices(9) == std::vector<Index>{2, 1});
  CHECK(grid.position(9) == numbers({120, -0.5}));
  CHECK(grid.nearest_node({116, -0.4}) == 9);
  CHECK(grid.nearest_node(Eigen::RowVector2f(100, 0.9F)) == 0);
  CHECK_THAT(grid.stability_limit(), WithinRel(1 / std::sqrt(4.01), 1e-14));
  CHECK(ek::Grid<double>{.shape = {1, 5}, .spacing = {1e-9, 2}}.stability_limit() == 2);
}

TEST_CASE("Interpolation is exact for multilinear functions, and leaves obstacles out") {
  const ek::Grid<double> grid{.shape = {4, 1, 6}, .spacing = {1.0 / 3, 1, 0.2}};
  const VectorXd values =
      grid.sample([](const VectorXd& x) { return 1 + x[0] + (3 * x[0] * x[2]); });
  MatrixXd points = Random(1).matrix(50, 3);
  points.col(1).setZero();
  points.row(0) << 1, 0, 1;
  const VectorXd exact = 1 + (points.col(0).array() * (1 + (3 * points.col(2).array())));
  CHECK(difference(ek::interpolate(grid, values, points), exact) < 1e-14);

  CHECK(ek::interpolate(grid, values, VectorXd(points.row(7))) ==
        ek::interpolate(grid, values, points)[7]);
  const MatrixXd columns = points.transpose();
  CHECK(ek::interpolate(grid, values, columns.transpose()) ==
        ek::interpolate(grid, values, points));

  const ek::Grid<double> ring{.shape = {3}, .periodic = {true}};
  CHECK(
      ek::interpolate(ring, numbers({2, inf, 4}), MatrixXd(numbers({0.25, 0.75, 1, 2.5, -0.25}))) ==
      numbers({2, 2, inf, 3, 2.5}));
}

TEST_CASE("Beside a point source, the value between nodes follows the cone") {
  const ek::Grid<double> grid{.shape = {30, 40}, .spacing = {10, 5}};
  const VectorXd source = GENERATE(numbers({103, 104}), numbers({100, 100}));
  const VectorXd wind = GENERATE(numbers({0, 0}), numbers({0.3, -0.1}));
  const ek::Problem<double> problem{.potential = 2, .point_sources = {{source, 7}}, .drift = wind};
  const auto solution = ek::solve_stationary(grid, problem, {.order = ek::Order::high});
  for (const VectorXd& step : {numbers({0, 0}), numbers({3, 0}), numbers({-12, 7})}) {
    const double time = ek::value_at(grid, problem, solution, source + step) - 7;
    CHECK_THAT(2 * (step - (time * wind)).norm(), WithinAbs(time, 1e-6));
  }
  CHECK(ek::value_at(grid, problem, solution, {205, 33}) ==
        ek::interpolate(grid, solution.values, {205, 33}));

  // Neither a line of nodes nor a source that is overrun is a cone.
  ek::Problem<double> line{.point_sources = {{{12, 52}, 100}}};
  for (Index u = 0; u < 40; ++u) {
    line.boundary.push_back(u);
  }
  CHECK_THAT(ek::value_at(grid, line, ek::solve_stationary(grid, line), {13, 52}),
             WithinAbs(13, 1e-12));
}

TEST_CASE("Bad grids and sources are refused with the value") {
  const auto check = [](const ek::Grid<double>& grid, const ek::Problem<double>& problem,
                        std::initializer_list<std::string_view> parts) {
    check_refused([&] { ek::solve_stationary(grid, problem); }, parts);
    check_refused([&] { ek::evolve(grid, problem); }, parts);
  };
  check({}, {}, {"shape is empty"});
  check({.shape = {3, 0}}, {}, {"shape[1] is 0"});
  check({.shape = {3, 3}, .spacing = {1, 0}}, {}, {"spacing[1] is 0"});
  check({.shape = {3, 3}, .spacing = {-1, 1}}, {}, {"spacing[0] is -1"});
  check({.shape = {3, 3}, .spacing = {1}}, {}, {"spacing has 1 entries", "shape has 2"});
  check({.shape = {3}, .origin = {inf}}, {}, {"origin[0] is inf"});
  check({.shape = {65536, 65536}}, {}, {"shape[0] is 65536", "nodes"});
  check({.shape = {Index{1} << 62, 4, 4}}, {}, {"nodes"});
  check({.shape = {3}}, {.potential = numbers({1, 1})}, {"potential has 2 values"});
  check({.shape = {3}}, {.boundary = {3}}, {"boundary[0] is 3"});
  check({.shape = {3}}, {.boundary = {1}, .potential = numbers({1, inf, 1})},
        {"node 1", "obstacle"});
  check({.shape = {3}},
        {.potential = numbers({inf, inf, 1}), .point_sources = {{.position = {0.7}}}},
        {"point_sources[0]", "obstacle"});
  check({.shape = {3}}, {.point_sources = {{.position = {2.5}}}}, {"outside", "2.5", "[0, 2]"});
  check({.shape = {3}}, {.point_sources = {{.position = {1, 1}}}}, {"2 coordinates"});
  check({.shape = {3}}, {.point_sources = {{.position = {1}, .value = inf}}}, {"value is inf"});

  const ek::Grid<double> line{.shape = {3}};
  check_refused([&] { ek::evolve(line, {}, {.time_step = 1.5}); }, {"1.5", "limit 1"});
  check_refused([&] { ek::evolve(line, {}, {.scheme = ek::Scheme::backward_euler}); },
                {"explicit"});
  check_refused([&] { ek::solve_stationary(line, {}, {.targets = {5}}); }, {"targets[0] is 5"});
  check_refused([&] { ek::solve_stationary(line, {}, {.max_distance = not_a_number}); },
                {"max_distance"});
  check_refused([&] { ek::solve_stationary(line, {}, {.paths = true}); }, {"trace_ray"});
  check_refused([&] { ek::solve_stationary(line, {}, {.p = 2}); }, {"p is 2"});
  check_refused([&] { return line.node({3}); }, {"indices[0] is 3"});
  check_refused([&] { return line.node({0, 0}); }, {"2 entries"});
  check_refused([&] { return line.position(-1); }, {"node is -1"});
  check_refused([&] { ek::signed_distance(line, numbers({1, 2, 3})); }, {"no zero level"});
}

}  // namespace testing
