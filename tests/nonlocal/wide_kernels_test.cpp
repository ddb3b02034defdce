#include "support/common.hpp"
#include "support/dense_reference.hpp"

#include <atomic>

namespace testing {

TEST_CASE("A cloud with hundreds of neighbors gives the values of the graph") {
  Random random(GENERATE(0, 1, 2));
  const MatrixXd points = random.matrix(5000, 2).array().pow(1 + random.below(3));
  const auto problem = random_problem(random, 5000);
  const auto check = [&](const auto& kernel) {
    const auto solve = [&](const auto& domain) {
      MatrixXd values(5000, 3);
      values << ek::evolve(domain, problem, {.final_time = 10 * domain.stability_limit()}).values,
          ek::evolve(domain, problem,
                     {.final_time = 0.2, .time_step = 0.1, .scheme = ek::Scheme::backward_euler})
              .values,
          ek::solve_stationary(domain, problem).values;
      return values;
    };
    CHECK(difference(solve(MatrixFree<double>::build(points, 0.12, kernel)),
                     solve(Stored<double>::build(points, 0.12, kernel))) < 1e-12);
  };
  check(ek::Tent{});
  check(ek::InverseDistance{});
  check(ek::CustomKernel(std::function([](double t) { return 1.1 + std::cos(9 * t); }), 1));
}

TEST_CASE("A cloud holds ten billion pairs") {
  const MatrixXd points = Random(1).matrix(100'000, 2);
  const auto cloud = MatrixFree<double>::build(points, 2, ek::Indicator{});
  CHECK(storage_of(cloud).nearby.lists.items.size() < 100'000);
  const VectorXd rest = ek::solve_stationary(cloud, {.boundary = {0}}).values;
  CHECK((rest.tail(99'999).array() == 2).all());
}

TEST_CASE("An exception from a cloud's kernel arrives intact from a solve") {
  struct Own {};
  std::atomic<bool> armed = false;
  const ek::CustomKernel kernel(
      std::function([&](double t) { return armed ? throw Own{} : 1 - t; }), 1);
  const auto cloud = MatrixFree<double>::build(Random(1).matrix(5000, 2), 0.1, kernel);
  armed = true;
  CHECK_THROWS_AS(ek::evolve(cloud, {.boundary = {0}}, {.threads = 3}), Own);
  CHECK_THROWS_AS(ek::solve_stationary(cloud, {.boundary = {0}}, {.threads = 3}), Own);
}

}  // namespace testing
