#include "support/directed.hpp"
#include "support/grid_reference.hpp"

#include <numbers>

namespace testing {
namespace {

constexpr ek::StationaryOptions at_high_order{.order = ek::Order::high};

/// Maps the unit box onto itself.
VectorXd warped(const VectorXd& x) {
  VectorXd y = x;
  for (Index k = 0; k < x.size(); ++k) {
    y[k] += 0.06 * std::sin(2 * std::numbers::pi * x[k]) * std::cos(4 * x[(k + 1) % x.size()]);
  }
  return y;
}

double error_in_warped_space(Index side, Index m) {
  const auto grid = unit_grid(side, static_cast<std::size_t>(m));
  const VectorXd source = VectorXd::Constant(m, 0.613);
  const MatrixXd metric = sample_rows(grid, [&](const VectorXd& x) -> MatrixXd {
    MatrixXd jacobian(m, m);
    for (Index k = 0; k < m; ++k) {
      const VectorXd step = 1e-5 * VectorXd::Unit(m, k);
      jacobian.col(k) = (warped(x + step) - warped(x - step)) / 2e-5;
    }
    return jacobian.transpose() * jacobian;
  });
  return share_of_error(
      ek::solve_stationary(grid, {.point_sources = {{source}}, .metric = metric}, at_high_order)
          .values,
      grid.sample([&](const VectorXd& x) { return (warped(x) - warped(source)).norm(); }));
}

/// Rough fields, or constant ones, with speeds between 1 / 2 and 6 times 1 / P.
void add_random_fields(Random& random, const ek::Grid<double>& grid, ek::Problem<double>& problem) {
  const Index m = grid.dimension();
  const auto rows = [&] { return random.below(2) == 0 ? 1 : grid.size(); };
  MatrixXd directions = random.matrix(rows(), m, -1, 1);
  if (m > 3) {
    directions.rightCols(m - 1).setZero();
  }
  problem.metric = ek::directional_metric(m == 1 ? MatrixXd::Ones(1, 1) : directions, 4, 1);
  if (m <= 3 && random.below(2) == 0) {
    MatrixXd drift = random.matrix(grid.size(), m, -0.28, 0.28);
    for (Index u = 0; u < grid.size(); ++u) {
      drift.row(u) /= std::max(problem.potential[u], 0.1);
    }
    problem.drift = drift;
  }
}

}  // namespace

TEST_CASE("High order is exact for a constant metric or wind, up to the edge") {
  const Index m = GENERATE(2, 3);
  const auto grid = unit_grid(m == 2 ? 41 : 11, static_cast<std::size_t>(m));
  VectorXd source = VectorXd::Constant(m, 0.437);
  source[0] = GENERATE(0.0, 0.52);
  for (const double ratio : {0.2, 20.0}) {
    const MatrixXd metric = oblique_metric(m, ratio);
    const ek::Problem<double> problem{
        .potential = 2, .point_sources = {{source, 1}}, .metric = metric};
    const VectorXd exact =
        grid.sample([&](const VectorXd& x) { return 1 + (2 * length_under(metric, x - source)); });
    CHECK(difference(ek::solve_stationary(grid, problem, at_high_order).values, exact) < 1e-11);
    const ek::Grid<float> narrow{grid.shape, grid.spacing};
    CHECK(
        difference(ek::solve_stationary(narrow, ek::Problem<float>(problem), at_high_order).values,
                   exact) < 1e-6);
  }
  const VectorXd wind = 0.9 * oblique_direction(m);
  CHECK(difference(
            ek::solve_stationary(grid, {.point_sources = {{source}}, .drift = wind}, at_high_order)
                .values,
            grid.sample([&](const VectorXd& x) { return time_in_wind(x - source, wind); })) <
        1e-11);
}

TEST_CASE("Flat space in other coordinates has second order") {
  const double coarse = error_in_warped_space(51, 2);
  const double fine = error_in_warped_space(101, 2);
  CHECK(fine < 2e-4);
  CHECK(coarse / fine > 3.3);
  CHECK(error_in_warped_space(21, 3) < 5e-3);
}

TEST_CASE("A rigidly turning current carries a circular front") {
  const ek::Grid<double> grid{
      .shape = {61, 61}, .spacing = {1 / 30.0, 1 / 30.0}, .origin = {-1, -1}};
  const double rate = 0.6;
  const auto solution = ek::solve_stationary(
      grid,
      {.point_sources = {{{0.31, 0}}},
       .drift = sample_rows(
           grid, [&](const VectorXd& x) { return numbers({-rate * x[1], rate * x[0]}); })},
      at_high_order);
  double worst = 0;
  for (Index u = 0; u < grid.size(); ++u) {
    if (const VectorXd x = grid.position(u); x.norm() < 1) {
      double t = 0;
      for (int round = 0; round < 30; ++round) {
        t = std::hypot(x[0] - (0.31 * std::cos(rate * t)), x[1] - (0.31 * std::sin(rate * t)));
      }
      worst = std::max(worst, std::abs(solution.values[u] - t));
    }
  }
  CHECK(worst < 2e-4);
}

TEST_CASE("Distances on the globe are great circles, and chords between shells") {
  const auto in_space = [](double latitude, double longitude) {
    const double degree = std::numbers::pi / 180;
    return numbers({std::cos(latitude * degree) * std::cos(longitude * degree),
                    std::cos(latitude * degree) * std::sin(longitude * degree),
                    std::sin(latitude * degree)});
  };
  const ek::Grid<double> globe{
      .shape = {91, 180}, .spacing = {2, 2}, .origin = {-90, -180}, .periodic = {false, true}};
  const ek::Problem<double> problem{.point_sources = {{{35.5, 171}}},
                                    .metric = ek::globe_metric(globe)};
  CHECK(share_of_error(ek::solve_stationary(globe, problem, at_high_order).values,
                       globe.sample([&](const VectorXd& x) {
                         return 6371008.8 *
                                std::acos(in_space(x[0], x[1]).dot(in_space(35.5, 171)));
                       })) < 1.5e-3);

  const ek::Grid<double> shells{
      .shape = {11, 15, 15}, .spacing = {0.03, 2, 2}, .origin = {0.7, 0, 30}};
  const ek::Problem<double> deep{
      .point_sources = {{{0.9, 13, 45}}},
      .metric = ek::globe_metric(shells, {.latitude_axis = 2, .longitude_axis = 1})};
  CHECK(share_of_error(ek::solve_stationary(shells, deep, at_high_order).values,
                       shells.sample([&](const VectorXd& x) {
                         return (x[0] * in_space(x[2], x[1]) - 0.9 * in_space(45, 13)).norm();
                       })) < 2e-3);
  check_refused([&] { ek::globe_metric(globe, {.latitude_axis = 1, .longitude_axis = 0}); },
                {"latitude", "-180"});
}

TEST_CASE("A terrain's metric measures along its surface") {
  const auto grid = unit_grid(41);
  const VectorXd plane = grid.sample([](const VectorXd& x) { return (2 * x[0]) - x[1]; });
  const auto solve = [&](const VectorXd& heights) {
    return ek::solve_stationary(
               grid, {.boundary = {0}, .metric = ek::terrain_metric(grid, heights)}, at_high_order)
        .values;
  };
  CHECK(difference(solve(plane),
                   (distances_from(grid, numbers({0, 0})).array().square() + plane.array().square())
                       .sqrt()
                       .matrix()) < 1e-9);
  // Furrows of one cell, with slopes of 3 / 4.
  VectorXd furrows = grid.sample(
      [](const VectorXd& x) { return std::fmod(std::round(40 * x[1]), 2) * 0.75 / 40; });
  CHECK_THAT(solve(furrows)[40], WithinRel(1.25, 1e-9));
  furrows[7] = not_a_number;
  check_refused([&] { solve(furrows); }, {"metric at node 7", "nan"});
}

TEST_CASE("A front pays for a cliff at any angle") {
  const auto grid = unit_grid(61);
  const VectorXd normal = numbers({1, GENERATE(0.0, 0.15, 0.6, 1.0)}).normalized();
  const VectorXd middle = numbers({0.503, 0.5});
  const VectorXd heights =
      grid.sample([&](const VectorXd& x) { return (x - middle).dot(normal) > 0 ? 0.5 : 0; });
  const ek::Problem<double> problem{.point_sources = {{middle - (0.4 * normal)}},
                                    .metric = ek::terrain_metric(grid, heights)};
  const auto solution = ek::solve_stationary(grid, problem, at_high_order);
  CHECK_THAT(ek::interpolate(grid, solution.values, middle + (0.4 * normal)), WithinRel(1.3, 0.07));
}

TEST_CASE("Long steps cross no wall and skip no costly band") {
  const ek::StationaryOptions options{.order = GENERATE(ek::Order::first, ek::Order::high)};
  const bool is_diagonal = GENERATE(false, true);
  const auto grid = unit_grid(41);
  const auto beyond = [&](Index u) { return (u / 41) - (is_diagonal ? u % 41 : 20); };
  const MatrixXd metric = oblique_metric(2, 20);
  VectorXd potential = VectorXd::Ones(grid.size());
  const auto solve = [&](double wall) {
    for (Index u = 0; u < grid.size(); ++u) {
      potential[u] = beyond(u) == 0 ? wall : 1;
    }
    return ek::solve_stationary(
               grid, {.potential = potential, .point_sources = {{{0.41, 0.6}}}, .metric = metric},
               options)
        .values;
  };
  const VectorXd closed = solve(inf);
  const VectorXd costly = solve(1e6);
  for (Index u = 0; u < grid.size(); ++u) {
    REQUIRE(std::isfinite(closed[u]) == (beyond(u) < 0));
    REQUIRE((beyond(u) <= 0 || costly[u] > 1e6 / 40 / 20 / 2));
  }
}

TEST_CASE("A corridor one node wide costs its length under the metric") {
  const auto grid = unit_grid(31);
  const MatrixXd metric = oblique_metric(2, 10);
  const ek::Problem<double> problem{.boundary = {grid.node({0, 15})},
                                    .potential = grid.sample([](const VectorXd& x) {
                                      return std::abs(x[1] - 0.5) < 0.01 ? 1 : inf;
                                    }),
                                    .metric = metric};
  const auto solution =
      ek::solve_stationary(grid, problem, {.order = GENERATE(ek::Order::first, ek::Order::high)});
  CHECK_THAT(solution.values[grid.node({30, 15})], WithinRel(std::sqrt(metric(0, 0)), 1e-9));
}

TEST_CASE("A front refracts between layers with different metrics") {
  const auto grid = unit_grid(101);
  const MatrixXd above = oblique_metric(2, 3);
  const MatrixXd below = 0.1 * oblique_metric(2, 0.5);
  const VectorXd source = numbers({0.3, 0.2});
  const ek::Problem<double> problem{
      .point_sources = {{source}},
      .metric = sample_rows(grid, [&](const VectorXd& x) { return x[0] < 0.505 ? above : below; })};
  const ek::Order order = GENERATE(ek::Order::first, ek::Order::high);
  const auto solution = ek::solve_stationary(grid, problem, {.order = order});
  for (const double y : {0.0, 0.5, 1.0}) {
    double exact = inf;
    for (int k = 0; k <= 1000; ++k) {
      const VectorXd crossing = numbers({0.505, k / 1000.0});
      exact = std::min(exact, length_under(above, crossing - source) +
                                  length_under(below, numbers({1, y}) - crossing));
    }
    CHECK_THAT(ek::interpolate(grid, solution.values, {1, y}),
               WithinRel(exact, order == ek::Order::high ? 0.01 : 0.03));
  }
}

TEST_CASE("A diagonal metric is a change of spacing, in any dimension") {
  const ek::Grid<double> grid{.shape = {5, 4, 6, 5}};
  const ek::Grid<double> stretched{.shape = grid.shape, .spacing = {1, 2, 3, 0.5}};
  const VectorXd expected = ek::solve_stationary(stretched, {.boundary = {17}}).values;
  const MatrixXd metric = numbers({1, 4, 9, 0.25}).asDiagonal();
  CHECK(difference(ek::solve_stationary(grid, {.boundary = {17}, .metric = metric}).values,
                   expected) < 1e-12);
  // One that varies, but only where it does not count.
  MatrixXd rows = metric.reshaped().transpose().replicate(grid.size(), 1);
  rows.row(17) *= 2;
  CHECK(difference(ek::solve_stationary(grid, {.boundary = {17}, .metric = rows}).values,
                   expected) < 1e-12);
  check_refused([&] { ek::solve_stationary(grid, {.boundary = {0}, .drift = {0.1, 0.1, 0, 0}}); },
                {"oblique", "two or three dimensions"});
}

TEST_CASE("Rough problems with a metric and a drift are solved, and rays reach their sources") {
  Random random(GENERATE(range(0, 60)));
  const auto grid = random_grid(random, 300);
  auto problem = random_grid_problem(random, grid.size());
  const VectorXd plain = ek::solve_stationary(grid, problem).values;
  add_random_fields(random, grid, problem);
  const auto first = ek::solve_stationary(grid, problem, {.nearest_source = true});
  const auto high =
      ek::solve_stationary(grid, problem, {.order = ek::Order::high, .nearest_source = true});
  CHECK(difference(ek::stationary_residual(grid, problem, first.values),
                   VectorXd::Zero(grid.size())) < 1e-8);
  for (const auto& solution : {first, high}) {
    REQUIRE((solution.values.array().isFinite() == plain.array().isFinite()).all());
    REQUIRE(((solution.nearest_source.array() >= 0) == plain.array().isFinite()).all());
    REQUIRE(solution.values.minCoeff() >= plain.minCoeff() - 1e-8);
    for (Index u = 0; u < grid.size(); u += 11) {
      const auto ray = ek::trace_ray(grid, problem, solution, grid.position(u));
      REQUIRE((ray.rows() > 0) == std::isfinite(plain[u]));
      REQUIRE(
          (ray.rows() == 0 ||
           std::ranges::count(problem.boundary, grid.nearest_node(ray.row(ray.rows() - 1))) > 0));
    }
  }
}

TEST_CASE("Tables, cut-offs, nearest sources and rays follow the wind") {
  const ek::Grid<double> grid{
      .shape = {50, 51}, .spacing = {0.02, 0.02}, .periodic = {true, false}};
  const VectorXd wind = numbers({0.7, 0.2});
  const ek::Problem<double> problem{.point_sources = {{{0.9, 0.3}}, {{0.4, 0.7}}}, .drift = wind};
  const Index target = grid.node({10, 25});
  const MatrixXd table =
      ek::distance_table(grid, problem, {.order = ek::Order::high, .targets = {target}});
  CHECK_THAT(table(0, 0), WithinRel(time_in_wind(numbers({0.3, 0.2}), wind), 1e-4));
  CHECK_THAT(table(1, 0), WithinRel(time_in_wind(numbers({0.8, -0.2}), wind), 1e-2));

  const auto solution = ek::solve_stationary(
      grid, problem, {.order = ek::Order::high, .max_distance = 0.3, .nearest_source = true});
  CHECK(solution.nearest_source[target] == 0);
  CHECK(solution.values.array().isFinite().select(solution.values, 0).maxCoeff() <= 0.3);
  const auto ray = ek::trace_ray(grid, problem, solution, grid.position(target));
  CHECK_THAT(ray(ray.rows() - 1, 1), WithinAbs(0.3, 1e-12));
  const Eigen::ArrayXd along =
      ray.col(0).unaryExpr([](double x) { return std::remainder(x - 0.2, 1); });
  CHECK((ray.col(1).array() - 0.5 - (along * 2 / 3)).abs().maxCoeff() < 1e-6);
}

TEST_CASE("Evolution under a metric and a drift is monotone, and ends at the stationary solution") {
  const auto grid = unit_grid(21);
  VectorXd potential = VectorXd::Ones(grid.size());
  potential.segment(210, 12).setConstant(inf);
  const ek::Problem<double> problem{.potential = potential,
                                    .point_sources = {{{0.21, 0.33}}},
                                    .metric = oblique_metric(2, 3),
                                    .drift = {-0.3, 0.2}};
  const auto run = ek::evolve(
      grid, problem, {.final_time = inf, .snapshot_times = {0.1, 0.2}, .steady_tolerance = 1e-11});
  CHECK(difference(run.values, ek::solve_stationary(grid, problem).values) < 1e-9);
  CHECK((run.snapshots[0].values.array() <= run.snapshots[1].values.array()).all());
  CHECK((run.snapshots[1].values.array() <= run.values.array() + 1e-12).all());
  check_refused([&] { ek::evolve(grid, problem, {.time_step = grid.stability_limit()}); },
                {"stability limit"});
  check_refused([&] { ek::evolve(grid, problem, {.order = ek::Order::high}); },
                {"metric is set", "first order"});
}

TEST_CASE("A bad metric or drift is refused with its node and its value") {
  const auto grid = unit_grid(5);
  const auto solve = [&](const ek::MatrixField& metric, const ek::MatrixField& drift) {
    return [=] {
      ek::solve_stationary(grid,
                           {.boundary = {0}, .potential = 2, .metric = metric, .drift = drift});
    };
  };
  MatrixXd rows = numbers({1, 0, 0, 1}).transpose().replicate(25, 1);
  rows.row(9) << 1, 2, 2, 1;
  check_refused(solve(rows, {}), {"metric at node 9 is (1, 2, 2, 1)", "positive definite"});
  check_refused(solve(MatrixXd{{1, 0.5}, {0, 1}}, {}), {"(1, 0.5, 0, 1)", "symmetric"});
  check_refused(solve(MatrixXd::Identity(3, 3), {}), {"metric is 3 x 3", "2 x 2", "25 x 4"});
  check_refused(solve({}, {0.5, 0}), {"drift is (0.5, 0)", "1 times", "node 0"});
  check_refused(solve({}, {not_a_number, 0}), {"drift is (nan, 0)"});
  check_refused(solve({}, {0.1, 0.1, 0.1}), {"drift is 1 x 3"});
  check_refused([] { ek::directional_metric({1, 0}, 0, 1); }, {"along is 0"});
}

}  // namespace testing
