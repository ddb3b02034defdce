#pragma once

// The real data sets, as the tests and the benchmarks both use them.

#include <eikonal/io.hpp>
#include <eikonal/learning/classify.hpp>

#include <filesystem>
#include <string>
#include <vector>

namespace testing {

/// A mesh without its unused vertices, and exact distances from three of the others.
struct Scan {
  Eigen::MatrixXd points;
  eikonal::Faces faces;
  Eigen::MatrixXd exact;

  explicit Scan(const std::filesystem::path& mesh) : faces(eikonal::read_geometry(mesh).faces) {
    const std::string stem = (mesh.parent_path() / mesh.stem()).string();
    points = eikonal::read_npy(stem + "_points.npy").matrix();
    exact = eikonal::read_npy(stem + "_exact.npy").matrix();
    std::vector<Eigen::Index> used = faces.corners;
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    for (Eigen::Index& corner : faces.corners) {
      corner = std::ranges::lower_bound(used, corner) - used.begin();
    }
  }
};

/// Alpaydin's handwritten digits, with fixed choices of known labels.
struct Digits {
  std::filesystem::path folder;
  Eigen::MatrixXd points;
  Eigen::VectorXi truth;
  Eigen::VectorXd priors = Eigen::VectorXd::Zero(10);

  explicit Digits(std::filesystem::path path) : folder(std::move(path)) {
    const auto data = eikonal::read_geometry(folder / "digits.csv", {.values = {"label"}});
    points = data.points;
    truth = data.values.col(0).cast<int>();
    std::ranges::for_each(truth, [&](int label) { ++priors[label]; });
  }

  [[nodiscard]] std::vector<Eigen::VectorXi> trials(int known) const {
    const auto table = eikonal::read_table(
        folder / ("digits_seeds_" + std::to_string(known) + ".csv"), {.header = false});
    std::vector<Eigen::VectorXi> result;
    for (Eigen::Index trial = 0; trial < table.rows(); ++trial) {
      Eigen::VectorXi& labels = result.emplace_back(Eigen::VectorXi::Constant(truth.size(), -1));
      for (const std::string& row : table.cells(trial)) {
        labels[std::stol(row)] = truth[std::stol(row)];
      }
    }
    return result;
  }

  /// The mean share of the unlabeled rows that `classify` gets right.
  [[nodiscard]] double accuracy(int known) const {
    const auto graph = eikonal::knn_graph(points, eikonal::ClassifyOptions().neighbors,
                                          {.weights = eikonal::KnnWeights::gaussian});
    double right = 0;
    double total = 0;
    for (const Eigen::VectorXi& labels : trials(known)) {
      const Eigen::VectorXi found =
          eikonal::classify(graph, labels, {.class_priors = priors}).labels;
      right += static_cast<double>((labels.array() < 0 && found.array() == truth.array()).count());
      total += static_cast<double>((labels.array() < 0).count());
    }
    return right / total;
  }
};

}  // namespace testing
