// High order among classes of ground, noise and obstacles: small changes have small effects.

#include <eikonal/grid/detail/high_order/update/arm_costs.hpp>

#include "support/directed.hpp"
#include "support/media.hpp"

#include <numbers>

namespace testing {
namespace {

/// Blocks of five classes from 1 to 10, and obstacles, with one source or three.
struct LandCover {
  static constexpr double cell = 10;

  Random random;
  ek::Grid<double> grid;
  VectorXd potential;
  std::vector<Index> sources;

  explicit LandCover(Index seed)
      : random(seed),
        grid{seed % 4 == 3 ? std::vector<Index>{13, 13, 13} : std::vector<Index>{50, 50}} {
    const auto width = static_cast<double>(1 + (2 * (seed % 3)));
    const VectorXd draws = random.vector(grid.size(), 0, seed % 2 == 0 ? 5 : 5.5);
    potential = grid.sample([&](const VectorXd& x) {
      const double draw = draws[grid.nearest_node(((x / width).array().floor() * width).matrix())];
      return std::array{1.0, 2.0, 3.0, 5.0, cell, inf}[static_cast<std::size_t>(draw)];
    });
    for (Index count = seed % 5 < 2 ? 3 : 1; count > 0; --count) {
      potential[sources.emplace_back(random.below(grid.size()))] = 1;
    }
  }

  [[nodiscard]] ek::Problem<double> problem() const {
    return {.boundary = sources, .potential = potential};
  }

  [[nodiscard]] VectorXd times(const ek::Problem<double>& posed, int threads = 1) const {
    return ek::solve_stationary(grid, posed, {.order = ek::Order::high, .threads = threads}).values;
  }
};

}  // namespace

TEST_CASE("A negligible metric, drift, terrain or nudge of P moves no time by 0.01 cells") {
  LandCover land(GENERATE(range(0, 8)));
  const VectorXd plain = land.times(land.problem());
  const auto check = [&](const auto& change) {
    ek::Problem<double> problem = land.problem();
    change(problem);
    CHECK(difference(land.times(problem), plain) < 0.01 * LandCover::cell);
  };
  const Index m = land.grid.dimension();
  const VectorXd noise = land.random.vector(land.grid.size(), -1, 1);
  check([&](auto& problem) { problem.metric = oblique_metric(m, 1 + 1e-6); });
  check([&](auto& problem) { problem.drift = VectorXd(1e-7 * oblique_direction(m)); });
  check([&](auto& problem) {
    problem.metric = ek::terrain_metric(land.grid, VectorXd(1e-6 * noise));
  });
  check([&](auto& problem) {
    problem.potential = VectorXd(land.potential.array() * (1 + (1e-9 * noise.array())));
  });
}

TEST_CASE("Transposing and mirroring a raster does the same to its times") {
  const LandCover land(GENERATE(range(0, 8)));
  std::vector<Index> turned;
  for (Index u = 0; u < land.grid.size(); ++u) {
    std::vector<Index> at = land.grid.indices(u);
    at[1] = land.grid.shape[0] - 1 - std::exchange(at[0], at[1]);
    turned.push_back(land.grid.node(at));
  }
  VectorXd potential(land.grid.size());
  potential(turned) = land.potential;
  ek::Problem<double> problem{.boundary = land.sources, .potential = potential};
  for (Index& u : problem.boundary) {
    u = turned[static_cast<std::size_t>(u)];
  }
  CHECK(difference(VectorXd(land.times(problem)(turned)), land.times(land.problem())) <
        0.01 * LandCover::cell);
}

TEST_CASE("Lowering costs raises no time by 0.1 cells") {
  LandCover land(GENERATE(range(0, 8)));
  ek::Problem<double> problem = land.problem();
  problem.corners = GENERATE(ek::Corners::closed, ek::Corners::open);
  const Eigen::ArrayXd before = land.times(problem);
  const Eigen::ArrayXd draws = land.random.vector(land.grid.size(), 0.5, 20);
  problem.potential = VectorXd(land.potential.array() * draws.min(1));
  CHECK((land.times(problem).array() <= before + (0.1 * LandCover::cell)).all());
}

TEST_CASE("Over land cover and in wind, the way back takes as long, and a ray costs its time") {
  const Index seed = GENERATE(range(0, 8));
  LandCover land(seed);
  const Index m = land.grid.dimension();
  const VectorXd wind = (seed < 4 ? 0 : 0.05) * oblique_direction(m);
  const ek::Problem<double> problem{
      .boundary = {land.sources[0]}, .potential = land.potential, .drift = wind};
  const auto there = ek::solve_stationary(land.grid, problem, {.order = ek::Order::high});
  const double cell = LandCover::cell * (seed < 4 ? 1 : 2);
  for (int count = 0; count < 3; ++count) {
    if (const Index u = land.random.below(land.grid.size()); there.values[u] < inf) {
      const VectorXd back =
          land.times({.boundary = {u}, .potential = land.potential, .drift = VectorXd(-wind)});
      CHECK_THAT(back[land.sources[0]], WithinAbs(there.values[u], 0.7 * cell));
      const auto ray = ek::trace_ray(land.grid, problem, there, land.grid.position(u));
      const auto step_time = [&](Index node, const VectorXd& step) {
        return land.potential[node] * time_in_wind(step, land.potential[node] * wind);
      };
      CHECK_THAT(time_along(land.grid, ray, step_time), WithinAbs(there.values[u], 1.5 * cell));
    }
  }
}

TEST_CASE("High order gives the same bits on any threads, and up to any cut-off") {
  const Index kind = GENERATE(0, 1, 2);
  const ek::Grid<double> grid{.shape = {130, 140}, .periodic = {kind == 1, false}};
  Random random(kind);
  VectorXd potential = grid.sample([](const VectorXd& x) { return 2 + std::sin(x.sum() / 20); });
  potential = (random.vector(grid.size()).array() < (kind == 0 ? 0 : 0.03)).select(inf, potential);
  ek::Problem<double> problem{.potential = potential, .point_sources = {{{60.3, 70.1}}}};
  if (kind == 2) {
    problem.metric = oblique_metric(2, 10);
  }
  const auto solve = [&](int threads, double limit) {
    return ek::solve_stationary(
               grid, problem, {.order = ek::Order::high, .max_distance = limit, .threads = threads})
        .values;
  };
  const VectorXd whole = solve(1, inf);
  CHECK(solve(3, inf) == whole);
  CHECK(solve(3, 25) == VectorXd((whole.array() <= 25).select(whole, inf)));
}

TEST_CASE(
    "A node gets the same bits whichever nodes share its batch, and whichever thread has it") {
  const Index kind = GENERATE(range(0, 6));
  const ek::Grid<double> grid =
      kind % 3 == 2 ? ek::Grid<double>{{36, 14, 50}}
                    : ek::Grid<double>{.shape = {150, 170}, .periodic = {false, kind == 1}};
  Random random(kind);
  const VectorXd draws = random.vector(grid.size(), 1, 4);
  // Smooth on one side and blocks on the other, with sources of all kinds.
  ek::Problem<double> problem{
      .boundary = {7, 8, 9, grid.size() / 2},
      .potential = grid.sample([&](const VectorXd& x) {
        return x[0] < 20
                   ? 2 + std::sin(x.sum() / 15)
                   : std::floor(draws[grid.nearest_node(((x / 4).array().floor() * 4).matrix())]);
      }),
      .point_sources = {{0.3 * grid.position(grid.size() - 1)}}};
  if (kind == 3) {
    problem.drift = numbers({0.1, -0.15});
  } else if (kind == 4) {
    problem.step_cost = [](Index, const VectorXd& step) { return step.norm() + (0.3 * step[0]); };
  } else if (kind == 5) {
    problem.metric = oblique_metric(3, 2);
  }
  const auto solve = [&](int threads) {
    return ek::solve_stationary(grid, problem, {.order = ek::Order::high, .threads = threads})
        .values;
  };
  const VectorXd alone = solve(1);
  CHECK(alone.allFinite());
  CHECK(solve(kind % 2 == 0 ? 2 : 3) == alone);
}

TEST_CASE("The table of an arm gives the cost of its segment") {
  namespace high = ek::detail::high_order;
  const auto check = [](auto m) {
    const ek::Grid<double> grid{std::vector<Index>(m, 7)};
    Random random(m);
    // Every other node is costly, so that no row is smooth by chance.
    VectorXd potential = random.vector(grid.size(), 1, 2);
    potential(Eigen::seq(0, Eigen::indexing::last, 2)) *= 3;
    const ek::Problem<double> problem{.potential = potential, .metric = oblique_metric(m, 1.5)};
    const ek::detail::GridProblem<double> checked(grid, problem);
    const high::MarchingState state(checked, {}, m, 1);
    high::Neighborhood around(state);
    auto medium = checked.medium();
    const auto center = static_cast<ek::detail::Node>(grid.size() / 2);
    around.move_to({&center, 1});
    state.rings.for_each_rough(center, [&](const auto& ring) {
      around.enter(ring, true);
      for (const auto& arm : ring.arms) {
        CHECK_THAT(
            high::step_costs(around, arm.steps, around.used()).along(arm)[0],
            WithinRel(medium.cost(grid.position(around.node(arm.end, 0)), grid.position(center)),
                      1e-9));
      }
    });
  };
  check(ek::detail::FixedDimension<2>());
  check(ek::detail::FixedDimension<3>());
}

TEST_CASE("A channel is no faster than its fastest cell, and a staircase takes its diagonal") {
  const VectorXd drift = numbers({0, GENERATE(0.0, 1e-9)});
  const ek::Grid<double> strip{.shape = {21, 200}};
  const VectorXd channel = strip.sample([](const VectorXd& x) { return x[0] == 10 ? 10 : 14; });
  CHECK_THAT(ek::solve_stationary(strip, {.boundary = {2000}, .potential = channel, .drift = drift},
                                  {.order = ek::Order::high})
                 .values[2199],
             WithinRel(1990, 1e-7));
  const ek::Grid<double> square{.shape = {41, 41}};
  const VectorXd stairs =
      square.sample([](const VectorXd& x) { return x[0] == x[1] || x[0] + 1 == x[1] ? 1 : 100; });
  CHECK_THAT(ek::solve_stationary(square, {.boundary = {0}, .potential = stairs, .drift = drift},
                                  {.order = ek::Order::high})
                 .values.tail<1>()[0],
             WithinRel(40 * std::numbers::sqrt2, 1e-3));
}

}  // namespace testing
