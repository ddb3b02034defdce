#include "support/media.hpp"

namespace testing {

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

TEST_CASE("In a uniform medium a ray is straight, at any ratio of spacings") {
  const ek::Order order = GENERATE(ek::Order::first, ek::Order::high);
  const auto trace = [&](const ek::Grid<double>& grid, const VectorXd& source,
                         const VectorXd& start) {
    const ek::Problem<double> problem{.point_sources = {{source}}};
    return ek::trace_ray(grid, problem, ek::solve_stationary(grid, problem, {.order = order}),
                         start);
  };
  CHECK((trace({{5, 5}}, numbers({0, 2.4}), numbers({4, 2.4})).col(1).array() - 2.4)
            .abs()
            .maxCoeff() < 1e-12);
  for (Index seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const Index dimension = 1 + (seed % 3);
    const VectorXd spacing = random.vector(dimension, -3, 3).array().exp();
    const ek::Grid<double> grid{std::vector<Index>(static_cast<std::size_t>(dimension), 16),
                                {spacing.begin(), spacing.end()}};
    const VectorXd source = random.vector(dimension, 0, 15).cwiseProduct(spacing);
    const VectorXd start = random.vector(dimension, 0, 15).cwiseProduct(spacing);
    CHECK_THAT(cost_along(grid, 1, trace(grid, source, start)),
               WithinRel((start - source).norm(), 1e-9));
  }
}

TEST_CASE("A ray goes round a costly node") {
  const ek::Grid<double> grid{.shape = {3, 3}};
  const ek::Problem<double> problem{.boundary = {0},
                                    .potential = numbers({1, 1, 1, 1, 255, 1, 1, 1, 1})};
  const auto solution =
      ek::solve_stationary(grid, problem, {.order = GENERATE(ek::Order::first, ek::Order::high)});
  CHECK(cost_along(grid, problem.potential, ek::trace_ray(grid, problem, solution, {2, 2})) < 4.01);
}

TEST_CASE("In rough media a ray costs what the solution says") {
  const ek::Order order = GENERATE(ek::Order::first, ek::Order::high);
  Index misses = 0;
  double worst = 0;
  for (Index seed = 0; seed < 60; ++seed) {
    const RoughMedium medium(seed);
    const auto& [grid, contrast, problem] = medium;
    const auto solution = ek::solve_stationary(grid, problem, {.order = order});
    const double at_source =
        problem.potential[grid.nearest_node(problem.point_sources[0].position)];
    Random random(seed);
    for (int count = 0; count < 10; ++count) {
      const Index u = random.below(grid.size());
      const double cost = cost_along(grid, problem.potential,
                                     ek::trace_ray(grid, problem, solution, grid.position(u)));
      const double allowed = (1.15 * solution.values[u]) +
                             (medium.widest_spacing() * std::max(at_source, problem.potential[u]));
      misses += cost > allowed ? 1 : 0;
      worst = std::max(worst, cost / allowed);
    }
  }
  CHECK(misses <= 6);  // Of 600. They cross a costly voxel that the scheme cuts short.
  CHECK(worst < 1.3);
}

}  // namespace testing
