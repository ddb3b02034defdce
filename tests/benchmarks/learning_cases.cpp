#include <eikonal/eikonal.hpp>
#include <eikonal/io.hpp>

#include "benchmarks/harness.hpp"
#include "support/files.hpp"

#include <Eigen/SparseCholesky>

#include <random>

namespace ek = eikonal;

namespace benchmark {
namespace {

using Eigen::VectorXi;

/// Poisson learning: with the graph's Laplacian L and the labels y_j as unit vectors, it solves
/// L u = Σ_j (y_j − ȳ) δ_j, where Σ degree · u = 0. Each node takes the class of its largest u.
class PoissonLearning {
 public:
  explicit PoissonLearning(const ek::Graph<double>& graph) {
    // A trace of the degrees picks that solution, and gives one if the graph is in pieces.
    constexpr double trace = 1e-9;
    const Eigen::SparseMatrix<double> weights = ek::weight_matrix(graph);
    const VectorXd degrees = (1 + trace) * (weights * VectorXd::Ones(graph.size()));
    laplacian_.compute(Eigen::SparseMatrix<double>(degrees.asDiagonal()) - weights);
  }

  /// For as many labels in each class. Each class's u is multiplied by its share.
  [[nodiscard]] VectorXi operator()(const VectorXi& labels, const VectorXd& shares) const {
    MatrixXd sources = MatrixXd::Zero(labels.size(), shares.size());
    for (Index u = 0; u < labels.size(); ++u) {
      if (labels[u] >= 0) {
        sources.row(u).fill(-1 / static_cast<double>(shares.size()));
        sources(u, labels[u]) += 1;
      }
    }
    const MatrixXd scores = laplacian_.solve(sources) * shares.asDiagonal();
    VectorXi found(labels.size());
    for (Index u = 0; u < labels.size(); ++u) {
      scores.row(u).maxCoeff(&found[u]);
    }
    return found;
  }

 private:
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> laplacian_;
};

VectorXi nearest_labels(const MatrixXd& points, const VectorXi& labels) {
  VectorXi found(labels.size());
  VectorXd least = VectorXd::Constant(labels.size(), HUGE_VAL);
  for (Index u = 0; u < labels.size(); ++u) {
    if (labels[u] >= 0) {
      const VectorXd squares = (points.rowwise() - points.row(u)).rowwise().squaredNorm();
      found = (squares.array() < least.array()).select(labels[u], found);
      least = least.cwiseMin(squares);
    }
  }
  return found;
}

/// `known` random rows of each class keep their label.
VectorXi drawn_labels(const VectorXi& truth, int known, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  VectorXi labels = VectorXi::Constant(truth.size(), -1);
  VectorXi missing = VectorXi::Constant(truth.maxCoeff() + 1, known);
  while (missing.sum() > 0) {
    const auto u = static_cast<Index>(random() % static_cast<std::uint64_t>(truth.size()));
    if (labels[u] < 0 && missing[truth[u]] > 0) {
      labels[u] = truth[u];
      --missing[truth[u]];
    }
  }
  return labels;
}

/// Prints the mean accuracy of each method on the rows with no label. All get the same labels.
void compare_methods(const std::string& name, const MatrixXd& points, const VectorXi& truth) {
  constexpr Index draws = 200;
  const auto graph =
      ek::knn_graph(points, ek::ClassifyOptions().neighbors, {.weights = ek::KnnWeights::gaussian});
  const PoissonLearning poisson(graph);
  VectorXd sizes = VectorXd::Zero(truth.maxCoeff() + 1);
  std::ranges::for_each(truth, [&](int label) { ++sizes[label]; });

  for (const int known : {1, 5}) {
    for (const bool has_priors : {false, true}) {
      const VectorXd priors = has_priors ? sizes : VectorXd();
      Eigen::ArrayX4d percent(draws, 4);
      for (Index draw = 0; draw < draws; ++draw) {
        const VectorXi labels = drawn_labels(truth, known, static_cast<std::uint64_t>(draw));
        const auto right = [&](const VectorXi& found) {
          const auto is_open = labels.array() < 0;
          return 100 * static_cast<double>((is_open && found.array() == truth.array()).count()) /
                 static_cast<double>(is_open.count());
        };
        percent.row(draw) << right(ek::classify(graph, labels, {.class_priors = priors}).labels),
            right(ek::classify(graph, labels, {.class_priors = priors, .density_exponent = 0})
                      .labels),
            right(poisson(labels, has_priors ? sizes : VectorXd::Ones(sizes.size()))),
            right(nearest_labels(points, labels));
      }
      const Eigen::Array4d mean = percent.colwise().mean();
      const Eigen::ArrayXd gain = percent.col(1) - percent.col(0);
      std::printf(
          "%-28s %d a class, %-9s: default %.1f%%, exponent 0 %.1f%% (%+.1f +- %.1f), "
          "Poisson %.1f%%, nearest %.1f%%\n",
          name.c_str(), known, has_priors ? "priors" : "no priors", mean[0], mean[1], gain.mean(),
          std::sqrt((gain - gain.mean()).square().mean() / (draws - 1)), mean[2], mean[3]);
    }
  }
}

void few_labels() {
  const testing::Scratch folder;
  const std::string command =
      EIKONAL_PYTHON_PEERS " learning-sets '" + (folder / "").string() + "'";
  if (std::system(command.c_str()) != 0) {  // NOLINT(cert-env33-c): the command is our own.
    throw std::runtime_error("failed: " + command);
  }
  for (const std::string name : {"iris", "wine", "breast_cancer", "digits"}) {
    const MatrixXd table = ek::read_npy(folder / (name + ".npy")).matrix();
    const VectorXi truth = table.rightCols<1>().cast<int>();
    MatrixXd points = table.leftCols(table.cols() - 1);
    compare_methods(name + ", as given", points, truth);
    for (auto column : points.colwise()) {
      column = (column.array() - column.mean()).matrix().stableNormalized();
    }
    compare_methods(name + ", standardized", points, truth);
  }
}

}  // namespace

std::vector<Case> learning_cases() { return {{"few-labels", few_labels}}; }

}  // namespace benchmark
