#include "support/grid_reference.hpp"

namespace testing {

TEST_CASE("Signed distance to an implicit circle converges at first and second order") {
  const auto error = [](Index side, ek::Order order) {
    const auto grid = unit_grid(side);
    const VectorXd radius = distances_from(grid, numbers({0.5, 0.48}));
    const VectorXd phi = 7 * (radius.array().square() - 0.09);
    const VectorXd miss =
        ek::signed_distance(grid, phi, {.order = order}).array() - (radius.array() - 0.3);
    return (radius.array() > 0.1).select(miss.cwiseAbs(), 0).maxCoeff();  // The center is a kink.
  };
  CHECK(std::log2(error(61, ek::Order::first) / error(241, ek::Order::first)) / 2 > 0.9);
  CHECK(std::log2(error(61, ek::Order::high) / error(241, ek::Order::high)) / 2 > 1.8);
  CHECK(error(241, ek::Order::high) < 0.05 / 240);
}

TEST_CASE("A zero level is located between nodes, and costs the potential") {
  const ek::Grid<double> line{.shape = {5}, .spacing = {2}};
  const auto problem = ek::zero_level_problem(line, numbers({-5, -1, 3, 7, 11}), {.potential = 10});
  CHECK(problem.boundary == std::vector<Index>{1, 2});
  CHECK(ek::solve_stationary(line, problem).values == numbers({25, 5, 15, 35, 55}));
  CHECK(ek::signed_distance(line, numbers({-3, 0, 9, 1, 1})) == numbers({-2, 0, 2, 4, 6}));
}

TEST_CASE("Nearest sources are the Voronoi cells, up to a cell from their borders") {
  const auto grid = unit_grid(150);
  const MatrixXd sites = Random(3).matrix(6, 2);
  ek::Problem<double> problem;
  MatrixXd distances(grid.size(), 6);
  for (Index k = 0; k < 6; ++k) {
    problem.point_sources.push_back({sites.row(k)});
    distances.col(k) = distances_from(grid, sites.row(k));
  }
  const auto solution = ek::solve_stationary(
      grid, problem,
      {.order = GENERATE(ek::Order::first, ek::Order::high), .nearest_source = true});
  double detour = 0;
  for (Index u = 0; u < grid.size(); ++u) {
    detour =
        std::max(detour, distances(u, solution.nearest_source[u]) - distances.row(u).minCoeff());
  }
  CHECK(detour < 2 * grid.spacing[0]);  // A step across a border changes both distances.

  const ek::Grid<double> line{.shape = {6}};
  CHECK(ek::solve_stationary(line,
                             {.boundary = {3, 0, 0}, .potential = numbers({1, 0, 5, 1, inf, 1})},
                             {.nearest_source = true})
            .nearest_source == numbers({1, 1, 1, 0, -1, -1}).cast<Index>());
}

TEST_CASE("An extended value is constant along the normals of a circle") {
  const auto error = [](Index side) {
    const auto grid = unit_grid(side);
    const VectorXd radius = distances_from(grid, numbers({0.5, 0.5}));
    const VectorXd cosine = grid.sample([](const VectorXd& x) { return x[0] - 0.5; }).array() /
                            (radius.array() + 1e-300);
    const auto problem = ek::zero_level_problem(grid, radius.array() - 0.25);
    const VectorXd g = ek::extend_from_sources(grid, problem, ek::solve_stationary(grid, problem),
                                               cosine(problem.boundary));
    return (radius.array() > 0.1).select((g - cosine).cwiseAbs(), 0).maxCoeff();
  };
  CHECK(error(201) < 0.03);
  CHECK(error(201) < 0.6 * error(101));
  const ek::Grid<double> line{.shape = {3}};
  check_refused(
      [&] { ek::extend_from_sources(line, {}, ek::solve_stationary(line, {}), numbers({1})); },
      {"0 sources"});
}

TEST_CASE("Rays are arcs in a linear speed, in physical units") {
  const ek::Grid<double> grid{.shape = {101, 301}, .spacing = {20, 5}};
  const ek::Problem<double> problem{
      .potential = grid.sample([](const VectorXd& x) { return 1 / (500 + x[1]); }),
      .point_sources = {{{3, 0}}}};
  const auto ray = ek::trace_ray(
      grid, problem, ek::solve_stationary(grid, problem, {.order = ek::Order::high}), {1803, 0});
  check_refused(
      [&] { ek::trace_ray(grid, {}, {.values = VectorXd::LinSpaced(grid.size(), 0, 1)}, {3, 3}); },
      {"no source can be reached"});
  CHECK(difference(VectorXd(ray.row(0)), numbers({1803, 0})) < 1e-12);
  CHECK(difference(VectorXd(ray.row(ray.rows() - 1)), numbers({3, 0})) < 1e-12);
  // The center of the arc lies where the speed would vanish.
  const VectorXd radii = (ray.rowwise() - Eigen::RowVector2d(903, -500)).rowwise().norm();
  CHECK((radii.array() - std::hypot(900, 500)).abs().maxCoeff() < 10);
}

TEST_CASE("A ray from any reached node ends at a source and avoids obstacles") {
  Random random(GENERATE(range(0, 30)));
  const auto grid = random_grid(random, 400);
  const auto problem = random_grid_problem(random, grid.size());
  const auto solution = ek::solve_stationary(
      grid, problem, {.order = random.below(2) == 0 ? ek::Order::first : ek::Order::high});
  for (Index u = 0; u < grid.size(); u += 7) {
    const auto ray = ek::trace_ray(grid, problem, solution, grid.position(u));
    REQUIRE((ray.rows() > 0) == std::isfinite(solution.values[u]));
    if (ray.rows() > 0) {
      REQUIRE(std::ranges::count(problem.boundary, grid.nearest_node(ray.row(ray.rows() - 1))) > 0);
      REQUIRE(ek::interpolate(grid, solution.values, ray).allFinite());
    }
  }
}

}  // namespace testing
