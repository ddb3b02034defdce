#include "support/derivatives.hpp"
#include "support/grid_reference.hpp"

namespace testing {
namespace {

/// A smooth medium: plain, with a metric, or with a drift as well.
ek::Problem<double> smooth_problem(const ek::Grid<double>& grid, int kind) {
  ek::Problem<double> problem{.potential = grid.sample([](const VectorXd& x) {
                                return 1 + (0.3 * std::sin(3 * x[0]) * std::cos(2 * x[1]));
                              }),
                              .point_sources = {{VectorXd::Constant(grid.dimension(), 0.213)}}};
  if (kind > 0) {
    problem.metric = oblique_metric(grid.dimension(), 3);
  }
  if (kind > 1) {
    problem.drift = -0.5 * VectorXd::Unit(grid.dimension(), 1);
  }
  return problem;
}

VectorXd smooth_change(const ek::Grid<double>& grid) {
  return grid.sample(
      [](const VectorXd& x) { return 1 + (0.7 * std::sin((6 * x[0]) - (5 * x[1]))); });
}

}  // namespace

TEST_CASE("On a grid the first-order gradient is exact, in rough media too") {
  Random random(GENERATE(range(0, 40)));
  const auto grid = random_grid(random, 200);
  auto problem = random_grid_problem(random, grid.size());
  check_exact_gradient(random, grid, problem);
}

TEST_CASE("The gradient is exact with point sources, a metric and a drift") {
  const int kind = GENERATE(0, 1, 2);
  const bool is_rough = GENERATE(false, true);
  const auto grid = GENERATE(unit_grid(31), unit_grid(8, 3));
  CAPTURE(kind, is_rough, grid.dimension());
  Random random(kind);
  auto problem = smooth_problem(grid, kind);
  VectorXd potential = problem.potential.values();
  for (Index u = 0; u < grid.size() && is_rough; ++u) {
    potential[u] = random.below(10) == 0 ? inf : potential[u] * random.uniform(0.2, 1);
  }
  problem.potential = potential;
  problem.point_sources.push_back({VectorXd::Constant(grid.dimension(), 0.77)});
  check_exact_gradient(random, grid, problem);
}

TEST_CASE("At high order the gradient and the rows follow a smooth change") {
  const int kind = GENERATE(0, 1, 2);
  const auto grid = unit_grid(151);
  const auto problem = smooth_problem(grid, kind);
  const ek::StationaryOptions options{.order = ek::Order::high};
  const auto solution = ek::solve_stationary(grid, problem, options);
  const VectorXd change = smooth_change(grid);
  const VectorXd expected =
      change_along(grid, problem, change, VectorXd::Zero(grid.size()), options, 1e-3);
  const std::vector<Index> receivers{150, 11325, 15750, 22725, 22800};
  const VectorXd by_rays = ek::jacobian(grid, problem, solution, receivers) * change;
  for (Index k = 0; const Index u : receivers) {
    CAPTURE(kind, u);
    const auto gradient = ek::sensitivity(grid, problem, solution, VectorXd::Unit(grid.size(), u));
    CHECK_THAT(gradient.potential.dot(change), WithinRel(expected[u], 0.01));
    CHECK_THAT(by_rays[k++], WithinRel(expected[u], 0.03));
  }
}

TEST_CASE("Rows are sparse, give the times, and follow a head wave") {
  const ek::Grid<double> grid{.shape = {60, 200}, .spacing = {10, 10}};
  const auto is_deep = [](const VectorXd& x) { return x[0] > 205; };
  VectorXd potential = grid.sample([&](const VectorXd& x) { return is_deep(x) ? 1e-3 / 3 : 1e-3; });
  potential[150] = inf;
  const ek::Problem<double> problem{.potential = potential, .point_sources = {{{0, 13}, 5}}};
  const auto solution =
      ek::solve_stationary(grid, problem, {.order = GENERATE(ek::Order::first, ek::Order::high)});
  const MatrixXd receivers{{0, 1903}, {433, 777}, {0, 1500}};
  const auto rows = ek::jacobian(grid, problem, solution, receivers);
  const VectorXd times = ek::interpolate(grid, solution.values, receivers);
  CHECK(difference(VectorXd(rows * finite_part(potential)), finite_part(times.array() - 5)) <
        1e-12);
  CHECK(rows.row(0).nonZeros() < 600);
  CHECK(rows.row(2).nonZeros() == 0);
  CHECK_THAT(rows.row(0).dot(grid.sample(is_deep)),
             WithinRel(1890 - (2 * 205 / std::sqrt(8)), 0.03));
  CHECK(
      (MatrixXd(rows) - MatrixXd(ek::jacobian(grid, problem, solution, receivers, {.threads = 1})))
          .isZero(0));
}

TEST_CASE("At high order derivatives hold in rough media, and beyond a cut-off they are 0") {
  Random random(GENERATE(range(0, 30)));
  const auto grid = random_grid(random, 300);
  auto problem = random_grid_problem(random, grid.size());
  problem.initial = 0;
  const auto solution = ek::solve_stationary(
      grid, problem, {.order = ek::Order::high, .max_distance = random.uniform(0.05, 1)});
  const VectorXd potential = finite_part(problem.potential.values());
  const auto gradient = ek::sensitivity(grid, problem, solution, 1);
  CHECK_THAT(gradient.potential.dot(potential),
             WithinAbs(finite_part(solution.values).sum(), 1e-9));
  CHECK_THAT(gradient.initial.sum(),
             WithinRel(static_cast<double>(solution.values.array().isFinite().count()), 1e-9));
  const std::vector<Index> receivers = random.permutation(grid.size());
  CHECK(difference(VectorXd(ek::jacobian(grid, problem, solution, receivers) * potential),
                   finite_part(solution.values)(receivers)) < 1e-9);
}

TEST_CASE("A cut-off under a drift leaves the derivatives well within it as they are") {
  const auto grid = unit_grid(41);
  const auto problem = smooth_problem(grid, 2);
  const VectorXd weights = VectorXd::Unit(grid.size(), grid.node({11, 7}));
  const auto gradient = [&](double limit) {
    return ek::sensitivity(grid, problem,
                           ek::solve_stationary(grid, problem, {.max_distance = limit}), weights)
        .potential;
  };
  CHECK(gradient(inf).any());
  CHECK(difference(gradient(0.25), gradient(inf)) < 1e-9);
}

TEST_CASE("A solution of another problem on a grid is refused") {
  const auto grid = unit_grid(41);
  const auto problem = smooth_problem(grid, GENERATE(0, 2));
  const auto solution =
      ek::solve_stationary(grid, problem, {.order = GENERATE(ek::Order::first, ek::Order::high)});
  const auto check_other = [&](const auto& change) {
    auto other = problem;
    change(other);
    check_refused([&] { ek::sensitivity(grid, other, solution, 1); }, {"not this problem's"});
    check_refused([&] { ek::jacobian(grid, other, solution, {7}); }, {"not this problem's"});
  };
  check_other([](auto& other) { other.potential = 1.05 * other.potential.values(); });
  check_other([](auto& other) { other.point_sources = {{{0.6, 0.5}}}; });
  check_other([](auto& other) { other.boundary = {3}; });
  check_other([](auto& other) { other.metric = oblique_metric(2, 1.5); });
  check_refused([&] { ek::sensitivity(unit_grid(5), {}, solution, 1); }, {"the solution has 1681"});
  check_refused([&] { ek::sensitivity(grid, problem, solution, numbers({1, 2})); },
                {"weights has 2"});
  check_refused([&] { ek::sensitivity(grid, problem, solution, inf); }, {"weights[0] is inf"});
  check_refused([&] { ek::jacobian(grid, problem, solution, {-1}); }, {"receivers[0] is -1"});
  check_refused([&] { ek::jacobian(grid, problem, solution, MatrixXd{{0, 2}}); }, {"receiver 0"});
}

}  // namespace testing
