#include "support/common.hpp"

namespace testing {
namespace {

Eigen::SparseMatrix<double> sparse(Index size, const std::vector<Eigen::Triplet<double>>& entries) {
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace

TEST_CASE("The front travels entry (i, j) from i to j, and pays the potential at j") {
  const auto graph = ek::graph_from_lengths(sparse(4, {{0, 1, 49}, {1, 2, 3}, {3, 0, 1}}));
  CHECK_FALSE(graph.is_symmetric());
  CHECK(graph.stability_limit() == 1);
  CHECK(ek::solve_stationary(graph, {.boundary = {0}, .potential = numbers({9, 1, 2, 1})}).values ==
        numbers({0, 49, 55, inf}));
}

TEST_CASE("A stored length of 0 is an edge, and a stored weight of 0 is none") {
  const auto matrix = sparse(3, {{0, 1, -0.0}, {1, 2, 2}, {2, 2, 0}});
  const auto roads = ek::graph_from_lengths(matrix);
  CHECK(ek::solve_stationary(roads, {.boundary = {0}}).values == numbers({0, 0, 2}));
  CHECK(ek::solve_stationary(ek::graph_from_weights(matrix), {.boundary = {0}}).values ==
        numbers({0, inf, inf}));
  CHECK(roads.stability_limit() == 0);
  check_refused([&] { ek::evolve(roads, {}); }, {"length 0", "backward Euler"});
  const auto run =
      ek::evolve(roads, {.boundary = {0}}, {.final_time = 2, .scheme = ek::Scheme::backward_euler});
  CHECK(run.values == numbers({0, 0, 1}));
  CHECK(ek::upwind_gradient_norm(roads, numbers({0, 0, 2})) == numbers({0, 0, 1}));
}

TEST_CASE("A graph with no edges has no stability limit") {
  const auto graph = ek::graph_from_weights(sparse(2, {}));
  const auto run = ek::evolve(graph, {.boundary = {0}}, {.final_time = 3});
  CHECK(run.steps == 1);
  CHECK(run.values == numbers({0, 3}));
  check_refused([&] { ek::evolve(graph, {}, {.final_time = inf, .steady_tolerance = 0}); },
                {"time_step"});
}

TEST_CASE("Matrices come back from a graph unchanged") {
  MatrixXd dense = Random(1).matrix(700, 700, -50, 1).cwiseMax(0);
  dense.diagonal().setZero();
  const Eigen::SparseMatrix<double> matrix = dense.sparseView();
  CHECK(MatrixXd(ek::weight_matrix(ek::graph_from_weights(matrix))) == dense);
  CHECK(MatrixXd(ek::length_matrix(ek::graph_from_lengths(matrix))) == dense);
  CHECK(ek::length_matrix(ek::graph_from_lengths(sparse(2, {{0, 1, 0}}))).nonZeros() == 1);
  CHECK(ek::graph_from_weights(MatrixXd(dense + dense.transpose()).sparseView()).is_symmetric());
}

TEST_CASE("Degrees count the edges that leave, and components ignore direction") {
  const auto graph =
      ek::graph_from_weights(sparse(6, {{4, 1, 1}, {4, 2, 1}, {2, 4, 1}, {3, 3, 1}, {5, 0, 0}}));
  CHECK(ek::degrees(graph) == numbers({0, 0, 1, 0, 2, 0}).cast<int>());
  const auto components = ek::connected_components(graph);
  CHECK(components.count == 4);
  CHECK(components.labels == numbers({0, 1, 1, 2, 1, 3}).cast<int>());
}

TEST_CASE("Bad matrices are refused with the entry") {
  check_refused([] { ek::graph_from_weights(sparse(3, {{2, 1, -1}})); }, {"weights(2, 1) is -1"});
  check_refused([] { ek::graph_from_lengths(sparse(3, {{0, 1, not_a_number}})); },
                {"lengths(0, 1) is nan"});
  check_refused([] { ek::graph_from_lengths(Eigen::SparseMatrix<double>(2, 3)); },
                {"2 x 3", "square"});
  check_refused([] { ek::graph_from_lengths(sparse(0, {})); }, {"0 rows"});
}

}  // namespace testing
