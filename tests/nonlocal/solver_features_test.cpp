#include "support/common.hpp"
#include "support/dense_reference.hpp"

#include <set>

namespace testing {

TEMPLATE_TEST_CASE("Paths cost their values, and end at the nearest source", "", DOUBLE_DOMAINS) {
  Random random(GENERATE(range(0, 6)));
  const MatrixXd points = random.matrix(400, 2);
  const MatrixXd weights = dense_weights(points, 0.09, ek::Tent{});
  const auto problem = random_problem(random, 400);
  const auto solution = ek::solve_stationary(TestType::build(points, 0.09), problem,
                                             {.nearest_source = true, .paths = true});
  for (Index u = 0; u < 400; ++u) {
    const auto path = ek::shortest_path(solution, u);
    REQUIRE(path.empty() == std::isinf(solution.values[u]));
    REQUIRE(path.empty() == (solution.nearest_source[u] == -1));
    if (!path.empty()) {
      double cost = problem.initial[path.back()];
      for (std::size_t i = 0; i + 1 < path.size(); ++i) {
        cost += problem.potential[path[i]] / weights(path[i + 1], path[i]);
      }
      REQUIRE_THAT(cost, WithinAbs(solution.values[u], 1e-10));
      REQUIRE(path.back() == *(problem.boundary.begin() + solution.nearest_source[u]));
    }
  }
  check_refused(
      [&] { ek::shortest_path(ek::StationarySolution<double>{.values = solution.values}, 0); },
      {"paths = true"});
}

TEMPLATE_TEST_CASE("Stopping early and tables give the values of whole solves", "",
                   DOUBLE_DOMAINS) {
  const auto domain = TestType::build(Random(1).matrix(3000, 2), 0.05);
  const auto from = [&](Index source, const ek::StationaryOptions& options = {}) {
    return ek::solve_stationary(domain, {.boundary = {source}, .potential = 2}, options).values;
  };
  const VectorXd all = from(0);
  const auto up_to = [&](double limit) -> VectorXd {
    return (all.array() <= limit).select(all, inf);
  };
  CHECK(from(0, {.max_distance = 0.5}) == up_to(0.5));
  CHECK(from(0, {.targets = {5, 9}}) == up_to(std::max(all[5], all[9])));

  const auto table = ek::distance_table(domain, {.boundary = {7, 0}, .potential = 2});
  CHECK(table.row(0).transpose() == from(7));
  CHECK(table.row(1).transpose() == all);
  CHECK(ek::distance_table(domain, {.boundary = {7, 0}, .potential = 2}, {.targets = {9}}) ==
        table.col(9));
}

TEST_CASE("Each member of the p-family solves its equation") {
  const double p = GENERATE(1.0, 1.5, 2.0, 7.0, 300.0);
  Random random(1);
  const MatrixXd weights = random.matrix(120, 120, -8, 1).cwiseMax(0);
  const VectorXd potential = random.vector(120, 0.1, 2);
  const ek::Problem<double> problem{
      .boundary = {0, 1}, .potential = potential, .initial = random.vector(120)};
  const auto graph = ek::graph_from_weights(weights.sparseView());
  const auto solution = ek::solve_stationary(graph, problem, {.paths = true, .p = p});
  const VectorXd& f = solution.values;
  for (Index u = 2; u < 120; ++u) {
    const Eigen::ArrayXd slopes = weights.col(u).array() * (f[u] - f.array()).max(0) / potential[u];
    REQUIRE_THAT(std::pow(slopes.pow(p).sum(), 1 / p), WithinRel(1, 1e-11));
    REQUIRE(ek::shortest_path(solution, u).back() < 2);
  }
  CHECK((f.array() <= ek::solve_stationary(graph, problem).values.array() + 1e-14).all());

  const auto contact = ek::knn_graph(numbers({0, 0, 2, 3}), 2);
  CHECK(ek::solve_stationary(contact, {.boundary = {0}, .potential = numbers({1, 1, 0, inf})},
                             {.p = p})
            .values == numbers({0, 0, 0, inf}));
  check_refused([&] { ek::solve_stationary(graph, problem, {.p = 0.5}); }, {"p is 0.5"});
  check_refused(
      [&] { ek::solve_stationary(MatrixFree<double>::build(numbers({0}), 1), {}, {.p = p}); },
      {"stored edges"});
}

TEST_CASE("A reused solver gives what a fresh solve does") {
  Random random(1);
  const auto graph = Stored<double>::build(random.matrix(2000, 2), 0.06);
  const VectorXd potential = random.vector(2000, 0.5, 2);
  ek::StationarySolver solver(graph, potential);
  for (const ek::StationaryOptions& options : {ek::StationaryOptions{.max_distance = 0.2},
                                               {.targets = {3}},
                                               {.max_distance = 0.02, .p = 1},
                                               {}}) {
    const std::vector<Index> sources{random.below(2000), random.below(2000)};
    const VectorXd expected =
        ek::solve_stationary(graph, {.boundary = sources, .potential = potential}, options).values;
    const auto [nodes, values] = solver.solve(sources, options);
    CHECK(std::ssize(nodes) == expected.array().isFinite().count());
    CHECK(VectorXd::Map(values.data(), std::ssize(values)) == expected(nodes));
    CHECK(std::ranges::is_sorted(values));
    CHECK(solver.value(3) == expected[3]);
    CHECK(std::ranges::count(sources, solver.shortest_path(nodes.back()).back()) == 1);
  }
  check_refused([&] { solver.solve({2000}); }, {"boundary[0] is 2000"});
}

TEST_CASE("Each farthest point is as far as can be from those before it") {
  MatrixXd points = Random(1).matrix(500, 2);
  points.topRows(20).array() += 5;
  const auto graph = ek::knn_graph(points, 8);
  const auto picks = ek::farthest_points(graph, 12, {.first = 30});
  REQUIRE(picks.nodes.front() == 30);
  for (auto next = picks.nodes.begin() + 1; next != picks.nodes.end(); ++next) {
    const VectorXd f =
        ek::solve_stationary(graph, {.boundary = {picks.nodes.begin(), next}}).values;
    CHECK(f[*next] == f.maxCoeff());
  }
  CHECK(picks.values == ek::solve_stationary(graph, {.boundary = picks.nodes}).values);
  const auto same = ek::farthest_points(ek::knn_graph(VectorXd(VectorXd::Zero(6)), 2), 6).nodes;
  CHECK(std::set(same.begin(), same.end()).size() == 6);
  check_refused([&] { ek::farthest_points(graph, 501); }, {"count is 501", "[1, 500]"});
  check_refused(
      [&] {
        ek::farthest_points(graph, 1,
                            {.potential = VectorXd(VectorXd::Unit(500, 0).select(
                                 VectorXd::Constant(500, INFINITY), 1))});
      },
      {"first is 0", "obstacle"});
}

}  // namespace testing
