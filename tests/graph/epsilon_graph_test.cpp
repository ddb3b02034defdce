#include "support/common.hpp"
#include "support/dense_reference.hpp"

#include <atomic>

namespace testing {

TEST_CASE("An epsilon graph has the weights of the scaled kernel, also on clustered points") {
  const Index dimension = GENERATE(1, 2, 3, 6);
  const double epsilon = GENERATE(0.02, 0.3, 5.0);
  MatrixXd points = Random(dimension).matrix(1200, dimension).array().pow(4);
  points.topRows(10) *= 1000;
  points.middleRows(20, 10) = points.middleRows(30, 10);
  const auto graph = Stored<double>::build(points, epsilon);
  CHECK(difference(MatrixXd(ek::weight_matrix(graph)), dense_weights(points, epsilon, ek::Tent{})) <
        1e-12);
  CHECK(graph.is_symmetric());
  CHECK(graph.stability_limit() == epsilon / 4);
}

TEST_CASE("A length rule scales the kernel's cost of an edge by the ratio of the lengths") {
  const auto cost = [](double gap, const auto& kernel, double given) {
    const auto graph = ek::epsilon_graph(Eigen::Vector2d(0, gap), 1.0, kernel,
                                         {.length = [=](Index, Index, double) { return given; }});
    return ek::solve_stationary(graph, {.boundary = {0}}).values[1];
  };
  const double given = GENERATE(0.01, 1.0, 7.0);
  CHECK(std::abs(cost(0.4, ek::InverseDistance{}, given) - given) < 1e-12);
  // Below δε, the kernel charges δε.
  CHECK(std::abs(cost(0.001, ek::InverseDistance{}, given) - (100 * given)) < 1e-10);
  CHECK(std::abs(cost(0.8, ek::Tent{}, given) - (0.25 / (1 - 0.8) * given / 0.8)) < 1e-12);
  // Repeated points have no ratio.
  CHECK(std::abs(cost(0, ek::InverseDistance{}, given) - std::max(given, 0.1)) < 1e-12);
}

TEST_CASE("Bad points and radii are refused with the value") {
  const auto build = [](const MatrixXd& points, double epsilon) {
    return [=] { Stored<double>::build(points, epsilon); };
  };
  MatrixXd points = MatrixXd::Zero(3, 2);
  check_refused(build(points, 0), {"epsilon is 0", "positive"});
  check_refused(build(points, not_a_number), {"epsilon is nan"});
  check_refused(build(points.array() + 1e200, 1), {"overflows"});
  check_refused(build(MatrixXd(0, 2), 1), {"points has 0 rows"});
  check_refused(build(MatrixXd(2, 0), 1), {"0 columns"});
  points(2, 1) = inf;
  check_refused(build(points, 1), {"points(2, 1) is inf"});
}

TEST_CASE("A graph over the memory limit is refused with an estimate") {
  check_refused([] { Stored<double>::build(MatrixXd::Zero(100'000, 2), 1); },
                {"as many as 9999900000 edges", "memory_limit = 8589934592"});
  const auto build = [](std::uint64_t limit) {
    return ek::epsilon_graph(MatrixXd(MatrixXd::Zero(100, 2)), 1, ek::Tent{},
                             {.memory_limit = limit});
  };
  CHECK(build(9900 * 12).size() == 100);
  check_refused([&] { build((9900 * 12) - 1); }, {"9900 edges", "118800 bytes"});
}

TEST_CASE("An exception from a kernel arrives intact from any thread") {
  struct Own {
    int code;
  };
  std::atomic<bool> armed = false;
  const ek::CustomKernel kernel([&](double t) { return armed ? throw Own{7} : 1 - t; }, 1);
  armed = true;
  int code = 0;
  try {
    Stored<double>::build(Random(1).matrix(20'000, 2), 0.02, kernel, 4);
  } catch (const Own& own) {
    code = own.code;
  }
  CHECK(code == 7);
}

}  // namespace testing
