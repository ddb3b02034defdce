#include "support/common.hpp"

#include <cstdint>

namespace testing {

TEST_CASE("The lists of the nearest neighbors give the graph and the labels of knn_graph") {
  constexpr Index n = 300;
  const MatrixXd points = Random(1).matrix(n, 4);
  // As a search gives them: the point itself, its 8 nearest, and one that was not found.
  Eigen::MatrixXi indices = Eigen::MatrixXi::Constant(n, 10, -1);
  MatrixXd distances = MatrixXd::Constant(n, 10, inf);
  for (Index u = 0; u < n; ++u) {
    VectorXd apart = (points.rowwise() - points.row(u)).rowwise().norm();
    for (Index j = 0; j < 9; ++j) {
      distances(u, j) = apart.minCoeff(&indices(u, j));
      apart[indices(u, j)] = inf;
    }
  }
  Eigen::VectorXi labels = Eigen::VectorXi::Constant(n, -1);
  labels.head(3) << 0, 1, 2;
  const auto weights = GENERATE(ek::KnnWeights::inverse_length, ek::KnnWeights::gaussian);
  const ek::EdgeLength uphill = [](Index from, Index to, double length) {
    return from < to ? length + 1 : length;
  };
  for (const ek::EdgeLength& rule : {ek::EdgeLength(), uphill}) {
    const auto expected = ek::knn_graph(points, 8, {.weights = weights, .length = rule});
    const ek::NeighborGraphOptions options{.weights = weights, .length = rule};
    for (const auto& graph :
         {ek::graph_from_neighbors(indices, distances, options),
          ek::graph_from_neighbors(indices.cast<std::uint32_t>(), distances, options),
          ek::graph_from_neighbors(indices.cast<double>().rowwise().reverse(),
                                   distances.rowwise().reverse(), options)}) {
      CHECK(difference(MatrixXd(ek::weight_matrix(graph)), MatrixXd(ek::weight_matrix(expected))) <
            1e-12);
      CHECK(ek::classify(graph, labels).labels == ek::classify(expected, labels).labels);
    }
  }
}

TEST_CASE("Lists of neighbors may be short, and are refused where they make no sense") {
  const Eigen::MatrixXi indices{{1}, {-1}, {1}, {-1}};
  const Eigen::MatrixXf distances{{2}, {0}, {-1e-7F}, {0}};
  CHECK(difference(
            ek::solve_stationary(ek::graph_from_neighbors(indices, distances), {.boundary = {0}})
                .values,
            numbers({0, 2, 2, inf})) == 0);
  check_refused([&] { ek::graph_from_neighbors(indices, distances.topRows(3)); },
                {"4 x 1", "3 x 1"});
  check_refused([&] { ek::graph_from_neighbors(indices.cwiseAbs() * 4, distances); },
                {"indices(0, 0) is 4"});
  check_refused([&] { ek::graph_from_neighbors(indices.cast<double>() / 2, distances); },
                {"is 0.5"});
  check_refused([&] { ek::graph_from_neighbors(indices, -distances); }, {"distances(0, 0) is -2"});
}

}  // namespace testing
