#include "support/common.hpp"
#include "support/dense_reference.hpp"

namespace testing {

TEMPLATE_TEST_CASE("Four points on a line give the values worked out by hand", "", ALL_DOMAINS) {
  const auto domain = TestType::build(numbers({0, 1, 2, 3}), 2);
  const ek::Problem<typename TestType::Scalar> problem{.boundary = {0}};
  const double tolerance = 8 * std::numeric_limits<typename TestType::Scalar>::epsilon();

  const auto forward = ek::evolve(domain, problem, {.final_time = 1.5});
  CHECK(forward.steps == 3);
  CHECK(forward.time_step == 0.5);
  CHECK(difference(forward.values, numbers({0, 0.875, 1.375, 1.5})) < tolerance);

  const auto backward = ek::evolve(
      domain, problem, {.final_time = 1, .time_step = 1, .scheme = ek::Scheme::backward_euler});
  CHECK(difference(backward.values, numbers({0, 0.5, 0.75, 0.875})) < tolerance);
  CHECK(difference(ek::solve_stationary(domain, problem).values, numbers({0, 1, 2, 3})) <
        tolerance);
}

TEMPLATE_TEST_CASE("The solvers equal dense loops for every kernel and dimension", "",
                   ALL_DOMAINS) {
  const Index seed = GENERATE(range(0, 25));
  CAPTURE(seed);
  Random random(seed);
  const Index nodes = 1 + random.below(400);
  const Index dimension = 1 + (seed / 5);
  // Multiples of 1/256 are exact in `float`, and no pair lies within rounding of this radius.
  const MatrixXd points = (random.matrix(nodes, dimension) * 256).array().round() / 256;
  const double epsilon =
      std::sqrt(std::round(random.uniform(10, 400) * std::pow(dimension, 2.5)) + 0.5) / 256;
  const auto check = [&](const auto& kernel) {
    const double scale = epsilon / kernel.constants().radius;
    check_against_dense(TestType::build(points, scale, kernel),
                        dense_weights(points, scale, kernel), random_problem(random, nodes),
                        random);
  };
  switch (seed % 5) {
    case 0:
      check(ek::Indicator{});
      break;
    case 1:
      check(ek::Tent{});
      break;
    case 2:
      check(ek::Gaussian{0.4});
      break;
    case 3:
      check(ek::InverseDistance{});
      break;
    default:
      check(ek::CustomKernel(std::function([](double t) { return 1.5 + std::cos(4 * t); }), 2));
  }
}

TEST_CASE("The solvers equal dense loops on directed graphs with edges of length 0") {
  const Index seed = GENERATE(range(0, 30));
  CAPTURE(seed);
  Random random(seed);
  const Index nodes = 1 + random.below(300);
  MatrixXd weights = MatrixXd::Zero(nodes, nodes);
  for (Index edge = random.below(6 * nodes); edge > 0; --edge) {
    const bool contact = seed % 3 == 0 && edge % 10 == 0;
    weights(random.below(nodes * nodes)) =
        contact ? inf : std::pow(10, random.uniform(-1, seed % 2 == 0 ? 1 : 6));
  }
  check_against_dense(ek::graph_from_weights(weights.sparseView()), weights,
                      random_problem(random, nodes), random);
}

TEMPLATE_TEST_CASE("Skipping idle work changes no bit of a long run", "", DOUBLE_DOMAINS) {
  Random random(1);
  const MatrixXd points = random.matrix(4000, 2) * Eigen::Vector2d(8, 0.125).asDiagonal();
  const auto domain = TestType::build(points, 0.05);
  // Values come to rest behind the front; where P = 0, they also rest until it arrives.
  const double far_potential = GENERATE(0.5, 0.0);
  const ek::Problem<double> problem{
      .boundary = {0, 1, 2, 3},
      .potential = (points.col(0).array() < 1).select(VectorXd::Ones(4000), far_potential),
      .initial =
          (1 - (2 * far_potential)) * VectorXd::LinSpaced(4000, -3, 3996).cwiseMax(0).cwiseMin(1)};
  const double dt = 1.0 / 128;

  // A run of one step has no history from which to skip.
  auto stepwise = ek::evolve(domain, problem, {.final_time = 0});
  for (int step = 1; step <= 256; ++step) {
    stepwise = ek::evolve(domain, problem, stepwise, {.final_time = step * dt, .time_step = dt});
  }
  CHECK(ek::evolve(domain, problem, {.final_time = 2, .time_step = dt}).values == stepwise.values);
}

TEMPLATE_TEST_CASE("Results are bit-identical for any number of threads", "", ALL_DOMAINS) {
  Random random(2);
  const MatrixXd points = random.matrix(40'000, 2);
  ek::Problem<typename TestType::Scalar> problem{.potential = random.vector(40'000, 0.5, 2)};
  for (Index u = 0; u < 40'000; u += 50) {
    problem.boundary.push_back(u);
  }
  const auto solve = [&](int threads) {
    const auto domain = TestType::build(points, 0.012, ek::Tent{}, threads);
    return std::array{ek::evolve(domain, problem, {.final_time = 0.02, .threads = threads}).values,
                      ek::evolve(domain, problem,
                                 {.final_time = 0.03,
                                  .time_step = 0.01,
                                  .scheme = ek::Scheme::backward_euler,
                                  .threads = threads})
                          .values,
                      ek::solve_stationary(domain, problem, {.threads = threads}).values};
  };
  const auto serial = solve(1);
  CHECK((solve(2) == serial));
  CHECK((solve(5) == serial));
}

TEST_CASE(
    "On a graph large enough to be cut into parts, the implicit solvers meet their equations") {
  Random random(4);
  const auto graph = Stored<double>::build(random.matrix(70'000, 2), 0.008);
  const ek::Problem<double> problem{.boundary = {0}, .potential = random.vector(70'000, 0.5, 2)};
  const VectorXd rest = ek::solve_stationary(graph, problem).values;
  CHECK(ek::stationary_residual(graph, problem, rest).cwiseAbs().maxCoeff() < 1e-11);

  // One step of 2 from 0: f / 2 + |∇⁻f|∞ = P.
  const VectorXd f =
      ek::evolve(graph, problem,
                 {.final_time = 2, .time_step = 2, .scheme = ek::Scheme::backward_euler})
          .values;
  CHECK(((f / 2) + ek::stationary_residual(graph, problem, f)).cwiseAbs().maxCoeff() < 1e-11);
}

TEMPLATE_TEST_CASE("The operator equals its definition", "", DOUBLE_DOMAINS) {
  Random random(3);
  const MatrixXd points = random.matrix(500, 3);
  const MatrixXd weights = dense_weights(points, 0.3, ek::Tent{});
  VectorXd f = random.vector(500);
  f[7] = inf;
  VectorXd expected(500);
  for (Index u = 0; u < 500; ++u) {
    expected[u] = dense_gradient(weights, f, u, f[u]);
  }
  CHECK(difference(ek::upwind_gradient_norm(TestType::build(points, 0.3), f), expected) < 1e-12);
}

TEMPLATE_TEST_CASE("The residual vanishes at the stationary solution and only there", "",
                   DOUBLE_DOMAINS) {
  const auto domain = TestType::build(numbers({0, 1, 2, 3, 10, 11}), 2);
  const ek::Problem<double> problem{.boundary = {0}, .potential = numbers({5, 1, 2, inf, 1, 1})};
  const VectorXd rest = ek::solve_stationary(domain, problem).values;
  CHECK(difference(rest, numbers({0, 1, 3, inf, inf, inf})) < 1e-14);
  CHECK(difference(ek::stationary_residual(domain, problem, rest), VectorXd::Zero(6)) < 1e-14);
  CHECK(difference(ek::stationary_residual(domain, problem, numbers({0, 1.5, 3, inf, 7, inf})),
                   numbers({0, 0.5, -0.5, 0, -1, inf})) < 1e-14);
}

}  // namespace testing
