#include "support/directed.hpp"
#include "support/media.hpp"

#include <numbers>

namespace testing {
namespace {

double toblers_time(const VectorXd& step, const VectorXd& gradient) {
  return step.norm() * std::exp(3.5 * std::abs((gradient.dot(step) / step.norm()) + 0.05)) * 3.6 /
         6;
}

/// On a plane, a walker takes one heading or zigzags between two.
double best_time(const Eigen::Vector2d& way, const VectorXd& gradient) {
  constexpr int headings = 360;
  std::vector<Eigen::Vector2d> velocities;
  for (int k = 0; k < headings; ++k) {
    const double angle = 2 * std::numbers::pi * k / headings;
    const Eigen::Vector2d unit(std::cos(angle), std::sin(angle));
    velocities.emplace_back(unit / toblers_time(unit, gradient));
  }
  const auto cross = [](const auto& a, const auto& b) { return (a[0] * b[1]) - (a[1] * b[0]); };
  double best = toblers_time(way, gradient);
  for (const auto& a : velocities) {
    for (const auto& b : velocities) {
      if (const double area = cross(a, b);
          area > 1e-9 && cross(way, b) >= 0 && cross(a, way) >= 0) {
        best = std::min(best, (cross(way, b) + cross(a, way)) / area);
      }
    }
  }
  return best;
}

}  // namespace

TEST_CASE("On a plane a walker's time is Tobler's, switchbacks included") {
  const VectorXd gradient =
      GENERATE(0.1, 0.3, 0.6) * GENERATE(numbers({1, 0}), numbers({0.8, 0.6}));
  const ek::Grid<double> grid{.shape = {81, 81}, .spacing = {10, 10}, .origin = {-400, -400}};
  const ek::Problem<double> problem{
      .point_sources = {{{0, 0}}},
      .step_cost =
          ek::hiking_cost(grid, grid.sample([&](const VectorXd& x) { return gradient.dot(x); }))};
  const auto solution = ek::solve_stationary(grid, problem, {.order = ek::Order::high});
  for (int k = 0; k < 16; ++k) {
    const double angle = k * std::numbers::pi / 8;
    const Index u = grid.nearest_node({340 * std::cos(angle), 340 * std::sin(angle)});
    CAPTURE(gradient, k);
    CHECK_THAT(solution.values[u], WithinRel(best_time(grid.position(u), gradient), 0.015));
    const double walked =
        time_along(grid, ek::trace_ray(grid, problem, solution, grid.position(u)),
                   [&](Index, const VectorXd& step) { return toblers_time(step, gradient); });
    CHECK_THAT(walked, WithinRel(solution.values[u], 0.03));
  }
  CHECK(ek::value_at(grid, problem, solution, {203, 4}) >
        1.3 * ek::value_at(grid, problem, solution, {-203, -4}));
}

TEST_CASE("A walker pays for a crest, goes around a gap, and measures on the globe") {
  const ek::Grid<double> line{.shape = {5}, .spacing = {10}};
  const auto walk = [](const ek::Grid<double>& grid, const ek::StepCost& cost) {
    return ek::solve_stationary(grid, {.boundary = {0}, .step_cost = cost},
                                {.order = ek::Order::high})
        .values;
  };
  const VectorXd one = numbers({10});
  CHECK_THAT(walk(line, ek::hiking_cost(line, numbers({0, 2, 4, 2, 0})))[4],
             WithinRel(2 * (toblers_time(one, numbers({0.2})) + toblers_time(one, numbers({-0.2}))),
                       1e-12));
  CHECK(walk(line, ek::hiking_cost(line, numbers({0, 0, not_a_number, 0, 0})))[4] == inf);
  const ek::Grid<double> map{.shape = {3, 11}, .spacing = {0.001, 0.001}, .origin = {60, 0}};
  CHECK_THAT(walk(map, ek::hiking_cost(map, 0, ek::globe_metric(map)))[10],
             WithinRel(toblers_time(numbers({555.97}), numbers({0})), 1e-3));
  const VectorXd rising = map.sample([](const VectorXd& x) { return 5000 * x.sum(); });
  check_refused([&] { ek::hiking_cost(map, rising); }, {"slopes over 20", "globe_metric"});
  check_refused([&] { ek::hiking_cost(line, numbers({1, 2})); }, {"heights has 2"});
  check_refused([&] { walk(map, ek::hiking_cost(line, 0)); }, {"made for 5 nodes"});
}

TEST_CASE("A cost by direction that is a norm gives what the metric does") {
  const Index m = GENERATE(2, 3);
  const auto grid = unit_grid(m == 2 ? 41 : 11, static_cast<std::size_t>(m));
  const MatrixXd metric = oblique_metric(m, 2);
  ek::Problem<double> problem{
      .potential = grid.sample([](const VectorXd& x) { return x[0] < 0.55 ? 1 : 2; }),
      .point_sources = {{VectorXd::Constant(m, 0.33)}},
      .metric = metric};
  const VectorXd expected = ek::solve_stationary(grid, problem, {.order = ek::Order::high}).values;
  problem.step_cost = [&](Index, const auto& step) { return length_under(metric, step); };
  check_refused([&] { ek::solve_stationary(grid, problem, {.order = ek::Order::high}); },
                {"metric is set", "step_cost"});
  problem.metric = {};
  CHECK(difference(ek::solve_stationary(grid, problem, {.order = ek::Order::high}).values,
                   expected) < 0.4 * grid.spacing[0]);
}

TEST_CASE("An infinite cost bars a direction, and a negative one is refused") {
  const ek::Grid<double> grid{.shape = {21, 31}};
  // A road that may climb one row in three columns at most.
  ek::Problem<double> problem{.boundary = {15}, .step_cost = [](Index, const auto& step) {
                                return 2.9 * std::abs(step[0]) > std::abs(step[1]) ? inf
                                                                                   : step.norm();
                              }};
  const auto solution = ek::solve_stationary(grid, problem, {.order = ek::Order::high});
  CHECK_THAT(solution.values[grid.node({20, 15})], WithinRel(20 * std::sqrt(10), 0.03));
  const auto ray = ek::trace_ray(grid, problem, solution, {20, 15});
  CHECK_THAT(cost_along(grid, 1, ray), WithinRel(20 * std::sqrt(10), 0.03));
  problem.step_cost = [](Index node, const auto& step) { return node == 40 ? -1 : step.norm(); };
  check_refused([&] { ek::solve_stationary(grid, problem, {.order = ek::Order::high}); },
                {"step_cost is -1 at node 40"});
}

}  // namespace testing
