#include "support/common.hpp"

namespace testing {

TEST_CASE("A kNN graph joins exactly the k nearest, in low and high dimensions") {
  const Index dimension = GENERATE(1, 3, 20, 100);
  MatrixXd points = Random(dimension).matrix(700, dimension);
  points.topRows(350) =
      (1e-5 * points.topRows(350)).array() + 1000;  // Beyond what `float` resolves.
  MatrixXd expected = MatrixXd::Zero(700, 700);
  for (Index u = 0; u < 700; ++u) {
    const VectorXd distances = (points.rowwise() - points.row(u)).rowwise().norm();
    VectorXd sorted = distances;
    std::sort(sorted.begin(), sorted.end());
    expected.col(u) = (distances.array() > 0 && distances.array() <= sorted[7])
                          .select(distances.cwiseInverse(), 0);
  }
  const auto graph = ek::knn_graph(points, 7);
  CHECK(graph.is_symmetric());
  CHECK(difference(MatrixXd(ek::weight_matrix(graph)), expected.cwiseMax(expected.transpose())) <
        1e-12);
}

TEST_CASE("A search among likely candidates finds nearly all neighbors on a manifold") {
  Random random(3);
  const MatrixXd points = (random.matrix(3000, 4) * random.matrix(4, 40, -1, 1)).array().sin();
  const auto exact = ek::weight_matrix(ek::knn_graph(points, 8));
  const auto with = [&](Index candidates, int threads) {
    return ek::weight_matrix(
        ek::knn_graph(points, 8, {.threads = threads, .candidates = candidates}));
  };
  const double share = exact.cwiseProduct(with(800, 1)).sum() / exact.squaredNorm();
  CHECK((share > 0.97 && share < 1));
  CHECK((with(800, 1) - with(800, 2)).norm() == 0);
  CHECK((with(3000, 0) - exact).norm() == 0);
  CHECK(with(1, 0).nonZeros() >= 8 * 3000);
  check_refused([&] { with(-1, 0); }, {"candidates is -1"});
}

TEST_CASE("Gaussian kNN weights are scaled by the radii of both ends") {
  const MatrixXd weights = ek::weight_matrix(
      ek::knn_graph(numbers({0, 1, 3}), 1, {.weights = ek::KnnWeights::gaussian}));
  CHECK(difference(weights, Eigen::Matrix3d{{0, std::exp(-4), 0},
                                            {std::exp(-4), 0, std::exp(-8)},
                                            {0, std::exp(-8), 0}}) < 1e-15);
  check_refused([] { ek::knn_graph(numbers({0, 1, 3}), 3); }, {"k is 3", "[1, 2]"});
}

}  // namespace testing
