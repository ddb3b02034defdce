// Sources and receivers between the nodes.

#include "support/directed.hpp"
#include "support/media.hpp"

namespace testing {
namespace {

double time_between(const ek::Grid<double>& grid, ek::Problem<double> problem,
                    const VectorXd& source, const VectorXd& receiver,
                    const ek::StationaryOptions& options) {
  problem.point_sources = {{source}};
  return ek::value_at(grid, problem, ek::solve_stationary(grid, problem, options), receiver);
}

}  // namespace

TEST_CASE("Beside a band, a source pays for all of it and a receiver for none") {
  const ek::StationaryOptions options{.order = GENERATE(ek::Order::first, ek::Order::high)};
  const ek::Grid<double> grid{.shape = {21, 21}};
  const ek::Problem<double> band{
      .potential = grid.sample([](const VectorXd& x) { return x[1] == 10 ? 100 : 1; }),
      .drift = {0, GENERATE(0.0, 1e-9)}};
  const auto time = [&](double from, double to) {
    return time_between(grid, band, numbers({10, from}), numbers({10, to}), options);
  };
  CHECK_THAT(time(9.3, 20), WithinAbs(109.7, 0.01));
  CHECK_THAT(time(0, 9.4), WithinAbs(9.4, 1e-6));
  CHECK_THAT(time(0, 9.6), WithinAbs(19.5, 1e-4));
}

TEST_CASE("A receiver does not read through a diagonal wall") {
  const ek::Grid<double> grid{.shape = {40, 40}};
  const ek::Problem<double> wall{.potential = grid.sample([](const VectorXd& x) {
    return x[0] == x[1] && x[0] < 38 ? inf : 1;
  })};
  ek::StationaryOptions options{.order = GENERATE(ek::Order::first, ek::Order::high)};
  CHECK(time_between(grid, wall, numbers({15, 5}), numbers({10.2, 10.8}), options) > 75);
  CHECK(time_between(grid, wall, numbers({10.8, 10.2}), numbers({10.2, 10.8}), options) > 75);
  options.max_distance = 50;
  CHECK(time_between(grid, wall, numbers({15, 5}), numbers({10.2, 10.8}), options) == inf);
}

TEST_CASE("A shot to itself takes no time, also in the air above a slope") {
  const ek::Grid<double> grid{.shape = {12, 12, 12}};
  const ek::Problem<double> ground{.potential = grid.sample([](const VectorXd& x) {
    return x[0] < 3 + (0.3 * x[1]) + (0.2 * x[2]) ? inf : 1;
  })};
  const ek::StationaryOptions options{.order = GENERATE(ek::Order::first, ek::Order::high)};
  Random random(1);
  for (int count = 0; count < 10; ++count) {
    VectorXd shot = random.vector(3, 0, 11);
    shot[0] = 3 + (0.3 * shot[1]) + (0.2 * shot[2]);
    CHECK(time_between(grid, ground, shot, shot, options) == 0);
  }
}

TEST_CASE("Under a constant metric or wind, the time between any two places is right to 0.1%") {
  const Index m = GENERATE(2, 3);
  const ek::Grid<double> grid{std::vector<Index>(static_cast<std::size_t>(m), m == 2 ? 60 : 14)};
  Random random(m);
  for (const double ratio : {1.0, 4.0, 20.0, 0.05, 0.0}) {
    const VectorXd along = random.vector(m, -1, 1).normalized();
    const MatrixXd metric = ek::directional_metric(along, ratio > 0 ? ratio : 1, 1).reshaped(m, m);
    const VectorXd wind = (ratio > 0 ? 0 : 0.8) * along;
    const auto last = static_cast<double>(grid.shape[0] - 1);
    const VectorXd source = random.vector(m, 0, last);
    const ek::Problem<double> problem{.point_sources = {{source}}, .metric = metric, .drift = wind};
    const MatrixXd receivers = random.matrix(200, m, 0, last);
    const VectorXd times = ek::values_at(
        grid, problem, ek::solve_stationary(grid, problem, {.order = ek::Order::high}), receivers);
    double worst = 0;
    for (Index k = 0; k < times.size(); ++k) {
      const VectorXd way = receivers.row(k).transpose() - source;
      const double exact = ratio > 0 ? length_under(metric, way) : time_in_wind(way, wind);
      worst = std::max(worst, std::abs((times[k] / exact) - 1));
    }
    CAPTURE(m, ratio);
    CHECK(worst < 1e-3);
  }
}

TEST_CASE("In a winding corridor the path costs its time") {
  const ek::Grid<double> grid{.shape = {3, 41}};
  const ek::Problem<double> problem{
      .boundary = {41}, .potential = grid.sample([](const VectorXd& x) {
        const double phase = std::fmod(x[1], 4);
        return (phase == 1 && x[0] < 2) || (phase == 3 && x[0] > 0) ? inf : 1;
      })};
  const auto solution = ek::solve_stationary(grid, problem, {.order = ek::Order::high});
  CHECK_THAT(cost_along(grid, problem.potential, ek::trace_ray(grid, problem, solution, {1, 40})),
             WithinAbs(solution.values[81], 1.5));
}

}  // namespace testing
