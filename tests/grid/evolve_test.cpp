#include "support/grid_reference.hpp"

namespace testing {

TEST_CASE("A front in a curved domain converges to min(t, d)") {
  const auto error = [](Index side, ek::Order order) {
    const auto grid = unit_grid(side);
    const VectorXd outside = distances_from(grid, numbers({0.5, 0.5})).array() - 0.45;
    const VectorXd f = ek::evolve(grid, {.boundary = ek::nodes_outside(grid, outside)},
                                  {.final_time = 0.25, .order = order})
                           .values;
    return difference(f, (-outside).cwiseMax(0).cwiseMin(0.25));
  };
  // A monotone scheme rounds the kink at d = t over a width √h.
  CHECK(std::log2(error(41, ek::Order::first) / error(161, ek::Order::first)) / 2 > 0.45);
  CHECK(error(161, ek::Order::first) < 0.02);
  CHECK(error(161, ek::Order::high) < 1.0 / 160);
}

TEST_CASE("Constant P with non-zero psi converges to the closed form") {
  // With ψ = x₀ / 2, P = 1 and Γ the edge x₀ = 0, f = min(t + max(x₀ − t, 0) / 2, x₀).
  const auto error = [](Index side, ek::Order order) {
    const auto grid = unit_grid(side);
    const VectorXd x = grid.sample([](const VectorXd& point) { return point[0]; });
    const ek::Problem<double> problem{.boundary = ek::nodes_outside(grid, -x), .initial = x / 2};
    return difference(ek::evolve(grid, problem, {.final_time = 0.4, .order = order}).values,
                      x.cwiseMin((x.array() / 2 + 0.2).matrix()));
  };
  CHECK(error(129, ek::Order::first) < 0.55 * error(33, ek::Order::first));
  CHECK(error(129, ek::Order::first) < 0.01);
  CHECK(error(129, ek::Order::high) < 0.003);
}

TEST_CASE("On a smooth solution the orders are one, and three in time and five in space") {
  // A cone ψ = g(r) with g increasing moves outward unchanged: f = g(r − t) + P t.
  const auto error = [](Index side, ek::Order order, double time_step) {
    const auto grid = unit_grid(side);
    const Eigen::ArrayXd radius = distances_from(grid, numbers({0.503, 0.4945}));
    const auto bump = [](const Eigen::ArrayXd& r) -> Eigen::ArrayXd { return (3 * r).exp(); };
    const VectorXd f =
        ek::evolve(
            grid, {.initial = bump(radius)},
            {.final_time = 0.05, .time_step = time_step * grid.stability_limit(), .order = order})
            .values;
    return (radius > 0.25 && radius < 0.4)
        .select((f.array() - bump(radius - 0.05) - 0.05).abs(), 0)
        .maxCoeff();
  };
  const auto order = [&](ek::Order scheme, double time_step) {
    return std::log2(error(61, scheme, time_step) / error(121, scheme, time_step));
  };
  CHECK_THAT(order(ek::Order::first, 0.5), WithinAbs(1, 0.1));
  CHECK(order(ek::Order::high, 1) > 2.8);
  CHECK(order(ek::Order::high, 0.1) > 4);
}

TEST_CASE("High order keeps its fifth order through smooth minima") {
  // With P = 1 + ‖∇ψ‖, f = ψ + t.
  const auto error = [](Index side) {
    const double spacing = 2 * std::numbers::pi / static_cast<double>(side);
    const ek::Grid<double> torus{
        .shape = {side, side}, .spacing = {spacing, spacing}, .periodic = {true, true}};
    const VectorXd initial =
        torus.sample([](const VectorXd& x) { return std::sin(x[0] + 0.3) * std::sin(x[1] + 0.1); });
    const VectorXd potential = torus.sample([](const VectorXd& x) {
      return 1 + std::hypot(std::cos(x[0] + 0.3) * std::sin(x[1] + 0.1),
                            std::sin(x[0] + 0.3) * std::cos(x[1] + 0.1));
    });
    const VectorXd f = ek::evolve(torus, {.potential = potential, .initial = initial},
                                  {.final_time = 0.5, .order = ek::Order::high})
                           .values;
    return ((f - initial).array() - 0.5).abs().maxCoeff();
  };
  const double fine = error(128);
  CHECK(fine < 2.6e-7);
  CHECK(std::log2(error(64) / fine) > 4.5);
}

TEST_CASE("Steps that rounding would swallow are refused, on every domain") {
  const ek::Matrix<float> points{{0}, {1e-5F}, {1}};
  const auto check = [](const auto& domain, ek::EvolveOptions<float> options) {
    options.time_step = 1e-5;
    check_refused([&] { ek::evolve(domain, {.initial = 300}, options); },
                  {"rounding", "300", "use double"});
    options.final_time = 0.01;
    CHECK_THAT(ek::evolve(domain, {}, options).values[2], WithinRel(0.01, 1e-3));
  };
  check(ek::knn_graph(points, 1), {});
  check(ek::knn_graph(points, 1), {.scheme = ek::Scheme::backward_euler});
  check(ek::kernel_cloud(points, 0.5), {});
  check(ek::Grid<float>{.shape = {3}}, {.order = ek::Order::high});
  // A high start that the front soon replaces, and a long wait at the steady state, lose nothing.
  Eigen::VectorXf initial = Eigen::VectorXf::Constant(101, 1e9F);
  initial[0] = 0;
  const auto run =
      ek::evolve(ek::Grid<float>{.shape = {101}, .spacing = {0.01}},
                 {.boundary = {0}, .initial = initial}, {.final_time = 2e4, .time_step = 0.005});
  CHECK(difference(run.values, VectorXd::LinSpaced(101, 0, 1)) < 1e-4);
}

TEST_CASE("The edges of a grid let the front out and nothing in") {
  const ek::Grid<double> line{.shape = {101}, .spacing = {0.01}};
  const VectorXd x = VectorXd::LinSpaced(101, 0, 1);
  const VectorXd f =
      ek::evolve(line, {.potential = 0, .initial = x},
                 {.final_time = 0.3, .order = GENERATE(ek::Order::first, ek::Order::high)})
          .values;
  CHECK_THAT(f[0], WithinAbs(0, 1e-3));  // Inflow would make it −0.3.
  CHECK_THAT(f[100], WithinAbs(0.7, 1e-9));
}

TEST_CASE("On a grid the long-time limit is the stationary solution") {
  const auto grid = unit_grid(40);
  const ek::Problem<double> problem{
      .boundary = {3},
      .potential = grid.sample([](const VectorXd& x) { return 1 + x.prod(); }),
      .point_sources = {{{0.7, 0.61}}}};
  const auto half = ek::evolve(grid, problem, {.final_time = 0.3, .snapshot_times = {0.1}});
  CHECK(half.snapshots.at(0).values.maxCoeff() < half.values.maxCoeff());
  const auto run = ek::evolve(grid, problem, half, {.final_time = inf, .steady_tolerance = 1e-12});
  CHECK(run.status == ek::Status::steady);
  CHECK(difference(run.values, ek::solve_stationary(grid, problem).values) < 1e-11);
  CHECK(difference(ek::evolve(grid, problem, {.final_time = 5, .order = ek::Order::high}).values,
                   ek::solve_stationary(grid, problem, {.order = ek::Order::high}).values) <
        0.5 * grid.spacing[0]);
}

TEST_CASE("In time too, a front overruns a point source that starts late") {
  const ek::Grid<double> grid{.shape = {11}, .spacing = {1}};
  const ek::Problem<double> problem{.boundary = {0},
                                    .point_sources = {{numbers({5}), 100}, {numbers({10}), 1}}};
  const VectorXd expected = numbers({0, 1, 2, 3, 4, 5, 5, 4, 3, 2, 1});
  CHECK(difference(ek::solve_stationary(grid, problem, {.order = ek::Order::first}).values,
                   expected) < 1e-12);
  CHECK(difference(ek::evolve(grid, problem, {.final_time = 100, .order = ek::Order::first}).values,
                   expected) < 1e-9);
}

TEST_CASE("In rough media, high order stays within a cell of the least P times min(t, d)") {
  Random random(1);
  const auto grid = unit_grid(50);
  const Eigen::ArrayXd noise = random.vector(2500);
  const VectorXd straight = distances_from(grid, grid.position(1020));
  // Where P is rough the scheme is of first order, which undershoots only at the moving front.
  for (const auto& [potential, cells] : {std::pair(VectorXd(0.1 + noise), 0.1),
                                         {1 + (1e4 * noise.round()), 0.1},
                                         {1 + (0.99 * noise.round()), 1},
                                         {1 + (0.2 * noise), 1}}) {
    for (const double time : {0.1, 2.0}) {
      const VectorXd f = ek::evolve(grid, {.boundary = {1020}, .potential = potential},
                                    {.final_time = time, .order = ek::Order::high})
                             .values;
      CHECK(f.allFinite());
      CHECK((f.array() > 0).count() == 2499);
      CHECK(((f / potential.minCoeff()) - straight.cwiseMin(time)).minCoeff() >
            -(time < 1 ? 1 : cells) * grid.spacing[0]);
    }
  }
}

TEST_CASE("High order makes no new minimum from rough initial values") {
  const ek::Problem<double> problem{.potential = 0,
                                    .initial = Random(1).vector(2500).array().round()};
  CHECK(ek::evolve(unit_grid(50), problem, {.final_time = 0.1, .order = ek::Order::high})
            .values.minCoeff() > -1e-15);
}

}  // namespace testing
