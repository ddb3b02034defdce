#include "support/common.hpp"
#include "support/grid_reference.hpp"

#include <future>

namespace testing {

TEST_CASE("Threads that solve on one domain at once get what each would alone") {
  const auto check = [](const auto& domain, ek::Scheme scheme, ek::Order order) {
    const auto solve = [&](Index source) {
      const ek::Problem<double> problem{.boundary = {source, domain.size() / 2}};
      const ek::EvolveOptions<double> options{.final_time = 3 * domain.stability_limit(),
                                              .scheme = scheme,
                                              .order = order,
                                              .threads = 2};
      return VectorXd(ek::evolve(domain, problem, options).values +
                      ek::solve_stationary(domain, problem, {.order = order, .threads = 2}).values);
    };
    std::vector<std::future<VectorXd>> results(4);
    for (Index source = 0; auto& result : results) {
      result = std::async(std::launch::async, solve, source++);
    }
    for (Index source = 0; auto& result : results) {
      CHECK(result.get() == solve(source++));
    }
  };
  // Over 2¹⁵ nodes, a graph has several parts for its own threads too.
  const MatrixXd points = Random(1).matrix(40'000, 2);
  for (const auto scheme : {ek::Scheme::forward_euler, ek::Scheme::backward_euler}) {
    check(Stored<double>::build(points, 0.012), scheme, ek::Order::first);
    check(MatrixFree<double>::build(points.topRows(8000), 0.03), scheme, ek::Order::first);
  }
  check(unit_grid(200), ek::Scheme::forward_euler, ek::Order::first);
  check(unit_grid(100), ek::Scheme::forward_euler, ek::Order::high);
}

}  // namespace testing
