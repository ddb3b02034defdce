#include "support/common.hpp"

#include <Eigen/QR>

namespace testing {
namespace {

/// A seeded problem on 600 points of the unit square, and a scheme to solve it with.
template <class Builder>
struct Setting {
  static constexpr Index nodes = 600;
  static constexpr double epsilon = 0.15;

  explicit Setting(int seed)
      : random(seed),
        scheme(seed % 2 == 0 ? ek::Scheme::forward_euler : ek::Scheme::backward_euler) {}

  [[nodiscard]] ek::EvolveOptions<double> options(double scale = 1) const {
    const double dt = scheme == ek::Scheme::forward_euler ? epsilon / 4 : 0.2;
    return {.final_time = 0.6 * scale, .time_step = dt * scale, .scheme = scheme};
  }

  [[nodiscard]] VectorXd solve(const MatrixXd& places, const ek::Problem<double>& data,
                               double scale = 1) const {
    return ek::evolve(Builder::build(places, epsilon * scale), data, options(scale)).values;
  }

  Random random;
  ek::Scheme scheme;
  MatrixXd points = random.matrix(nodes, 2);
  VectorXd potential = random.vector(nodes, 0.5, 2);
  VectorXd initial = 0.3 * (3 * points.col(0)).array().sin();
  ek::Problem<double> problem{.boundary = {0, 1, 2}, .potential = potential, .initial = initial};
};

}  // namespace

TEMPLATE_TEST_CASE("Larger data give a larger solution, by no more than they exceed", "",
                   DOUBLE_DOMAINS) {
  Setting<TestType> s(GENERATE(range(0, 6)));
  const ek::Problem<double> larger{.boundary = s.problem.boundary,
                                   .potential = s.potential + s.random.vector(s.nodes, 0, 0.1),
                                   .initial = s.initial + s.random.vector(s.nodes, 0, 0.2)};
  const VectorXd gap = s.solve(s.points, larger) - s.solve(s.points, s.problem);
  CHECK(gap.minCoeff() >= 0);
  CHECK(gap.maxCoeff() <= 0.2 + (0.6 * 0.1));
}

TEMPLATE_TEST_CASE("No value moves faster than Lip(psi) + max P", "", DOUBLE_DOMAINS) {
  const Setting<TestType> s(GENERATE(range(0, 6)));
  VectorXd previous = s.initial;
  double largest_move = 0;
  auto options = s.options();
  options.observer = [&](double /*time*/, const VectorXd& values) {
    largest_move = std::max(largest_move, (values - previous).cwiseAbs().maxCoeff());
    previous = values;
  };
  const double dt = ek::evolve(TestType::build(s.points, s.epsilon), s.problem, options).time_step;
  CHECK(largest_move / dt <= 0.9 + s.potential.maxCoeff());
  CHECK(largest_move / dt > s.potential.minCoeff());
}

TEMPLATE_TEST_CASE("Points within a epsilon differ by at most (L + max P) epsilon C_g / c_g", "",
                   DOUBLE_DOMAINS) {
  const Setting<TestType> s(GENERATE(0, 1));
  auto problem = s.problem;
  problem.potential =
      s.potential.array() + 1;  // Above Lip(psi), so that the sources are compatible.
  const VectorXd f = s.solve(s.points, problem);
  double largest = 0;
  for (Index u = 0; u < s.nodes; ++u) {
    const auto near =
        (s.points.rowwise() - s.points.row(u)).rowwise().norm().array() <= s.epsilon / 2;
    largest = std::max(largest, near.select(f[u] - f.array(), 0).maxCoeff());
  }
  CHECK(largest <= (0.9 + 3 + 3) * s.epsilon * 0.25 / 0.5);
  CHECK(largest > s.epsilon / 2);
}

TEMPLATE_TEST_CASE("The solution is invariant as the equation is", "", DOUBLE_DOMAINS) {
  Setting<TestType> s(GENERATE(range(0, 4)));
  const VectorXd expected = s.solve(s.points, s.problem);
  auto changed = s.problem;

  SECTION("under adding a constant") {
    changed.initial = s.initial.array() + 5;
    CHECK(difference(VectorXd(s.solve(s.points, changed).array() - 5), expected) < 1e-12);
  }
  SECTION("under relabeling") {
    const auto order = s.random.permutation(s.nodes);
    changed = {.potential = s.potential(order), .initial = s.initial(order)};
    for (const Index u : s.problem.boundary) {
      changed.boundary.push_back(std::ranges::find(order, u) - order.begin());
    }
    CHECK(difference(s.solve(s.points(order, Eigen::seqN(0, 2)), changed), expected(order)) <
          1e-12);
  }
  SECTION("under a rigid motion into three dimensions") {
    const MatrixXd rotation = s.random.matrix(3, 3).householderQr().householderQ();
    const MatrixXd moved = (s.points * rotation.topRows(2)).array() + 7;
    CHECK(difference(s.solve(moved, s.problem), expected) < 1e-12);
  }
  SECTION("under scaling of length, time and value") {
    for (const double scale : {1e-9, 3.0, 1e9}) {
      changed.initial = s.initial * scale;
      CHECK(difference(VectorXd(s.solve(s.points * scale, changed, scale) / scale), expected) <
            1e-12);
    }
  }
}

TEMPLATE_TEST_CASE("The two schemes meet at first order in the time step", "", DOUBLE_DOMAINS) {
  const Setting<TestType> s(GENERATE(0, 1));
  const auto domain = TestType::build(s.points, s.epsilon);
  const auto gap = [&](double dt) {
    const auto run = [&](ek::Scheme scheme) {
      return ek::evolve(domain, s.problem, {.final_time = 0.3, .time_step = dt, .scheme = scheme})
          .values;
    };
    return difference(run(ek::Scheme::forward_euler), run(ek::Scheme::backward_euler));
  };
  CHECK_THAT(std::log2(gap(0.004) / gap(0.001)) / 2, WithinAbs(1, 0.05));
}

TEMPLATE_TEST_CASE("The long-time limit is the stationary solution", "", DOUBLE_DOMAINS) {
  const Setting<TestType> s(GENERATE(range(0, 4)));
  const auto domain = TestType::build(s.points, s.epsilon);
  auto options = s.options();
  options.final_time = inf;
  options.steady_tolerance = 1e-12;
  const auto run = ek::evolve(domain, s.problem, options);
  CHECK(run.status == ek::Status::steady);
  CHECK(difference(run.values, ek::solve_stationary(domain, s.problem).values) < 1e-10);
}

}  // namespace testing
