#include "support/directed.hpp"
#include "support/media.hpp"

#include <numbers>

namespace testing {

TEST_CASE("With open corners a road at any angle costs its length, and its ray stays on it") {
  const ek::Grid<double> grid{.shape = {61, 61}};
  const double verge = GENERATE(100.0, inf);
  for (Index rise = 0; rise <= 60; rise += 5) {
    CAPTURE(verge, rise);
    VectorXd potential = VectorXd::Constant(grid.size(), verge);
    for (Index column = 0; column <= 60; ++column) {
      potential[grid.node({((column * rise) + 30) / 60, column})] = 1;
    }
    ek::Problem<double> problem{
        .boundary = {0}, .potential = potential, .corners = ek::Corners::open};
    const Index end = grid.node({rise, 60});
    const double length = std::hypot(60, rise);
    const auto solution =
        ek::solve_stationary(grid, problem, {.order = ek::Order::high, .nearest_source = true});
    CHECK(solution.values[end] > length - 1e-9);
    CHECK(solution.values[end] < 1.08 * length);
    CHECK(solution.nearest_source[end] == 0);
    CHECK(ek::extend_from_sources(grid, problem, solution, numbers({7}))[end] == 7);
    const auto ray = ek::trace_ray(grid, problem, solution, grid.position(end));
    CHECK(cost_along(grid, potential, ray) < 1.08 * length);
    CHECK_THAT(ek::sensitivity(grid, problem, solution, VectorXd::Unit(grid.size(), end))
                   .potential.dot(VectorXd(potential.cwiseMin(100))),
               WithinRel(solution.values[end], 1e-9));

    problem.corners = ek::Corners::closed;
    CHECK(
        (rise == 0 ||
         ek::solve_stationary(grid, problem, {.order = ek::Order::high}).values[end] > 4 * length));
  }
}

TEST_CASE("With open corners a skeleton in space conducts, also to places between its nodes") {
  const ek::Grid<double> grid{.shape = {9, 9, 9}};
  const ek::Problem<double> problem{.potential = grid.sample([](const VectorXd& x) {
                                      return x.maxCoeff() == x.minCoeff() ? 2 : inf;
                                    }),
                                    .point_sources = {{{0.25, 0.25, 0.25}}},
                                    .corners = ek::Corners::open};
  const auto solution = ek::solve_stationary(grid, problem, {.order = ek::Order::high});
  CHECK_THAT(solution.values[728], WithinRel(15.5 * std::numbers::sqrt3, 1e-12));
  CHECK_THAT(ek::value_at(grid, problem, solution, {5.75, 5.75, 5.75}),
             WithinRel(11 * std::numbers::sqrt3, 1e-12));
}

TEST_CASE("A closed diagonal wall costs its thickness, whatever its contrast") {
  const ek::Grid<double> grid{.shape = {41, 41}};
  const double wall = GENERATE(1.5, 10.0, 1000.0);
  const VectorXd potential =
      grid.sample([&](const VectorXd& x) { return x.sum() == 39 ? wall : 1; });
  const double time = ek::solve_stationary(grid, {.boundary = {0}, .potential = potential},
                                           {.order = ek::Order::high})
                          .values.tail<1>()[0];
  CHECK_THAT(time - (40 * std::numbers::sqrt2), WithinRel((wall - 1) / std::numbers::sqrt2, 0.05));
}

TEST_CASE("What cannot honor open corners or a cost by direction refuses them") {
  const bool has_corners = GENERATE(true, false);
  ek::Problem<double> problem{.boundary = {0}};
  if (has_corners) {
    problem.corners = ek::Corners::open;
  } else {
    problem.step_cost = [](Index, const auto& step) { return step.norm(); };
  }
  const char* const field = has_corners ? "corners is open" : "step_cost is set";
  const ek::Grid<double> grid{.shape = {2, 2}};
  check_refused([&] { ek::solve_stationary(grid, problem); }, {field, "set order to high"});
  check_refused([&] { ek::distance_table(grid, problem); }, {field});
  check_refused([&] { ek::evolve(grid, problem, {.order = ek::Order::high}); }, {field});
  check_refused([&] { ek::stationary_residual(grid, problem, 0); }, {field});
  const MatrixXd points = Random(1).matrix(20, 2);
  const auto graph = ek::knn_graph(points, 6);
  const auto solution = ek::solve_stationary(graph, {.boundary = {0}});
  check_refused([&] { ek::solve_stationary(graph, problem, {.order = ek::Order::high}); }, {field});
  check_refused([&] { ek::evolve(graph, problem); }, {field});
  check_refused([&] { ek::value_at(graph, problem, solution, points.row(1)); }, {field});
  check_refused([&] { ek::sensitivity(graph, problem, solution, 1); }, {field});
  check_refused([&] { ek::solve_stationary(ek::kernel_cloud(points, 0.5), problem); }, {field});
  if (has_corners) {
    check_refused(
        [&] {
          ek::solve_stationary(ek::Grid<double>{{2, 2, 2, 2}}, problem, {.order = ek::Order::high});
        },
        {field, "three dimensions"});
  }
}

}  // namespace testing
