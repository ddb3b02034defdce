#include "support/grid_reference.hpp"

namespace testing {
namespace {

constexpr ek::Order high = ek::Order::high;

/// The largest error for a point source in the speed 1 + 2 x₁, whose times are an arccosh.
double linear_speed_error(Index side, std::size_t dimension, const VectorXd& source,
                          ek::Order order) {
  const auto grid = unit_grid(side, dimension);
  const auto speed = [](const VectorXd& x) { return 1 + (2 * x[1]); };
  const VectorXd exact = grid.sample([&](const VectorXd& x) {
    return std::acosh(1 + (2 * (x - source).squaredNorm() / (speed(x) * speed(source)))) / 2;
  });
  const ek::Problem<double> problem{.potential = grid.sample(speed).cwiseInverse(),
                                    .point_sources = {{source}}};
  // Rays to the fastest part of the edge would leave the grid.
  const VectorXd inside = grid.sample([](const VectorXd& x) { return x[1] <= 0.7; });
  return (ek::solve_stationary(grid, problem, {.order = order}).values - exact)
      .cwiseProduct(inside)
      .cwiseAbs()
      .maxCoeff();
}

}  // namespace

TEMPLATE_TEST_CASE("First order solves Godunov's scheme on any grid", "", double, float) {
  const Index seed = GENERATE(range(0, 40));
  CAPTURE(seed);
  Random random(seed);
  check_against_godunov<TestType>(random, 8000);
}

TEST_CASE("High order is exact for point sources in a uniform medium, wherever they lie") {
  const ek::Grid<double> grid{
      .shape = {41, 1, 30}, .spacing = {0.025, 7, 0.07}, .origin = {5e6, 0, 0}};
  const auto error = [&](const ek::Problem<double>& problem, const VectorXd& exact) {
    return difference(ek::solve_stationary(grid, problem, {.order = high}).values, exact);
  };
  for (const Index node : {0, 17, 615, 1229}) {
    CHECK(error({.boundary = {node}, .potential = 3, .initial = 2},
                2 + (3 * distances_from(grid, grid.position(node)).array())) < 1e-8);
  }
  for (const VectorXd& place : {numbers({0.3125, 0, 0.735}), numbers({0.01, 0, 0}),
                                numbers({1, 0, 1.011}), numbers({0.777, 0, 2.001})}) {
    const VectorXd source = place + numbers({5e6, 0, 0});
    CHECK(error({.point_sources = {{source}}}, distances_from(grid, source)) < 1e-8);
  }
  for (const std::size_t dimension : {1U, 2U, 3U, 4U}) {
    const auto cube = unit_grid(9, dimension);
    const VectorXd source = Random(1).vector(cube.dimension());
    CHECK(difference(
              ek::solve_stationary(cube, {.point_sources = {{source}}}, {.order = high}).values,
              distances_from(cube, source)) < 1e-13);
  }
  const auto square = unit_grid(60);
  const VectorXd nearer = distances_from(square, numbers({0.2, 0.3}))
                              .cwiseMin(distances_from(square, numbers({0.8, 0.55})));
  CHECK(difference(ek::solve_stationary(square, {.point_sources = {{{0.2, 0.3}}, {{0.8, 0.55}}}},
                                        {.order = high})
                       .values,
                   nearer) < 1e-13);
}

TEST_CASE("The measured orders on a point source are one and two") {
  const VectorXd source =
      GENERATE(numbers({0.5, 0.25}), numbers({0.4137, 0.2219}), numbers({0, 0}));
  const auto order = [&](ek::Order scheme) {
    return std::log2(linear_speed_error(81, 2, source, scheme) /
                     linear_speed_error(321, 2, source, scheme)) /
           2;
  };
  CAPTURE(source);
  CHECK(order(ek::Order::first) > 0.7);  // The singularity adds a logarithm.
  CHECK(order(high) > 1.9);
  CHECK(linear_speed_error(321, 2, source, high) < 2e-5);
}

TEST_CASE("High order is of second order in three dimensions") {
  const VectorXd source = numbers({0.5, 0.25, 0.5});
  CHECK(std::log2(linear_speed_error(25, 3, source, high) /
                  linear_speed_error(49, 3, source, high)) > 1.8);
}

TEST_CASE("High order stays finite, positive and above the straight line in rough media") {
  Random random(GENERATE(range(0, 6)));
  const auto grid = unit_grid(70);
  const VectorXd noise = random.vector(4900);
  for (const VectorXd& potential :
       {VectorXd(0.1 + noise.array()), VectorXd(1 + (1e4 * noise.array().round())),
        VectorXd(1 + (0.2 * noise.array()))}) {
    const Index source = random.below(4900);
    const ek::Problem<double> problem{.boundary = {source}, .potential = potential};
    const VectorXd f = ek::solve_stationary(grid, problem, {.order = high}).values;

    CHECK(f.allFinite());
    CHECK((f - (potential.minCoeff() * distances_from(grid, grid.position(source)))).minCoeff() >
          -1e-14);
    CHECK_THAT(f.mean(), WithinRel(ek::solve_stationary(grid, problem).values.mean(), 0.25));
  }
}

TEST_CASE("High order reaches the nodes that first order does, on any grid") {
  Random random(GENERATE(range(0, 40)));
  const auto grid = random_grid(random, 2000);
  const auto problem = random_grid_problem(random, grid.size());
  const VectorXd f = ek::solve_stationary(grid, problem, {.order = high}).values;
  CHECK((f.array() >= -0.2).all());
  CHECK((f.array().isFinite() == ek::solve_stationary(grid, problem).values.array().isFinite())
            .all());
}

TEST_CASE("Nothing leaks through a diagonal wall one node thick") {
  const ek::Order order = GENERATE(ek::Order::first, ek::Order::high);
  const ek::Grid<double> grid{.shape = {40, 40}};
  const ek::Problem<double> problem{
      .potential = grid.sample([](const VectorXd& x) { return x.sum() == 39 ? inf : 1; }),
      .point_sources = {{{19.2, 19.3}}}};
  const VectorXd beyond = grid.sample([](const VectorXd& x) { return x.sum() - 39; });
  CHECK((ek::solve_stationary(grid, problem, {.order = order}).values.array().isFinite() ==
         (beyond.array() < 0))
            .all());
  const VectorXd f = ek::evolve(grid, problem, {.final_time = 60, .order = order}).values;
  CHECK((beyond.array() == 0)
            .select(f.array() == inf, beyond.array() < 0 || (f.array() - 60).abs() < 1e-11)
            .all());
}

TEMPLATE_TEST_CASE("Times scale with the unit of length", "", double, float) {
  const ek::Order order = GENERATE(ek::Order::first, ek::Order::high);
  const auto solve = [&](double unit) -> VectorXd {
    const ek::Grid<TestType> grid{.shape = {30, 40}, .spacing = {unit, 2 * unit}};
    const ek::Problem<TestType> problem{.boundary = {77},
                                        .potential = VectorXd::LinSpaced(1200, 1, 1.7)};
    return (ek::solve_stationary(grid, problem, {.order = order}).values +
            ek::evolve(grid, problem, {.final_time = 9 * unit, .order = order}).values)
               .template cast<double>() /
           unit;
  };
  CHECK(difference(solve(1e-9), solve(1)) < 10 * rounding<TestType>);
  CHECK(difference(solve(1e9), solve(1)) < 10 * rounding<TestType>);
}

TEST_CASE("A periodic axis takes the short way around") {
  const ek::Grid<double> grid{
      .shape = {100, 50}, .spacing = {0.01, 0.01}, .periodic = {true, false}};
  const VectorXd exact = distances_from(grid, numbers({0.995, 0.2}))
                             .cwiseMin(distances_from(grid, numbers({-0.005, 0.2})));
  CHECK(difference(
            ek::solve_stationary(grid, {.point_sources = {{{0.995, 0.2}}}}, {.order = high}).values,
            exact) < 1e-3);
}

TEST_CASE("Grid results are bit-identical for any number of threads") {
  const auto grid = GENERATE(unit_grid(300), unit_grid(50, 3));
  Random random(1);
  const auto problem = random_grid_problem(random, grid.size());
  const auto solve = [&](int threads) {
    return std::array{
        ek::solve_stationary(grid, problem, {.threads = threads}).values,
        ek::evolve(grid, problem, {.final_time = 0.004, .order = high, .threads = threads}).values};
  };
  CHECK((solve(1) == solve(3)));
}

TEST_CASE("Stopping at a distance or at targets keeps all nearer values") {
  const ek::Order order = GENERATE(ek::Order::first, ek::Order::high);
  const auto grid = unit_grid(200);
  const ek::Problem<double> problem{.boundary = {5050},
                                    .potential = VectorXd::LinSpaced(40'000, 1, 3)};
  const VectorXd all = ek::solve_stationary(grid, problem, {.order = order}).values;
  const auto up_to = [&](double limit) -> VectorXd {
    return (all.array() <= limit).select(all, inf);
  };
  CHECK(
      difference(ek::solve_stationary(grid, problem, {.order = order, .max_distance = 0.4}).values,
                 up_to(0.4)) < 1e-14);
  const VectorXd near =
      ek::solve_stationary(grid, problem, {.order = order, .targets = {20'100, 3}}).values;
  // The corners of the cells around a target count too.
  const double farthest = all.reshaped(200, 200).block(99, 99, 3, 3).maxCoeff();
  CHECK(difference(near, up_to(farthest)) < 1e-14);
  CHECK_THAT(ek::interpolate(grid, near, {0.504, 0.504}),
             WithinRel(ek::interpolate(grid, all, {0.504, 0.504}), 1e-14));
}

TEST_CASE("A table holds the solution from each source alone") {
  const auto grid = unit_grid(40);
  const ek::Problem<double> problem{
      .boundary = {0, 900}, .potential = 2, .point_sources = {{{0.31, 0.5}, 1}}};
  const auto table = ek::distance_table(grid, problem, {.order = high});
  REQUIRE(table.rows() == 3);
  CHECK(difference(VectorXd(table.row(1)), 2 * distances_from(grid, grid.position(900))) < 1e-13);
  CHECK(difference(VectorXd(table.row(2)),
                   1 + (2 * distances_from(grid, numbers({0.31, 0.5})).array())) < 1e-13);
  const auto columns = ek::distance_table(grid, problem, {.order = high, .targets = {1599, 7}});
  CHECK(columns.col(0) == table.col(1599));
  CHECK(columns.col(1) == table.col(7));
  check_refused([&] { ek::distance_table(grid, problem, {.nearest_source = true}); },
                {"values only"});
}

TEST_CASE("The front leaves a source at the dead end of a corridor, wherever that lies") {
  const ek::Grid<double> grid{.shape = {2, 70}};
  for (Index source = 1; source < 69; ++source) {
    VectorXd potential = VectorXd::Constant(140, inf);
    potential.segment(source, 70 - source).setOnes();
    REQUIRE(ek::solve_stationary(grid, {.boundary = {source}, .potential = potential}).values[69] ==
            static_cast<double>(69 - source));
  }
}

}  // namespace testing
