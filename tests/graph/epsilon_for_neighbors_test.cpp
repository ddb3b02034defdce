#include "support/common.hpp"

namespace testing {
namespace {

double mean_neighbors(const MatrixXd& points, double wanted) {
  const double epsilon = ek::epsilon_for_neighbors(points, wanted);
  return ek::degrees(Stored<double>::build(points, epsilon, ek::Indicator{})).cast<double>().mean();
}

}  // namespace

TEST_CASE("The suggested epsilon gives the asked mean number of neighbors") {
  Random random(1);
  CHECK(mean_neighbors(random.matrix(500, 7), 10) == 10);
  CHECK(mean_neighbors(random.matrix(20, 2) * 1e-200, 19) == 19);
  CHECK_THAT(mean_neighbors(random.matrix(60'000, 2), 32), WithinRel(32, 0.03));
  CHECK_THAT(mean_neighbors(random.matrix(30'000, 3).array().cube().sqrt(), 20),
             WithinRel(20, 0.1));
}

TEST_CASE("The suggested epsilon is positive where points repeat") {
  CHECK(mean_neighbors(MatrixXd::Ones(50, 2), 5) == 49);
  CHECK(mean_neighbors(numbers({0, 0, 0, 1, 1, 1}), 1) == 2);
  check_refused([] { ek::epsilon_for_neighbors(numbers({0, 1}), 2); },
                {"neighbors is 2", "(0, 1]"});
}

TEST_CASE("The suggested epsilon allows for the radius of the kernel") {
  const MatrixXd points = Random(1).matrix(500, 2);
  const ek::CustomKernel wide(std::function([](double t) { return 2 - t; }), 2);
  CHECK(2 * ek::epsilon_for_neighbors(points, 10, wide) == ek::epsilon_for_neighbors(points, 10));
}

}  // namespace testing
