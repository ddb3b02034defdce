#include "support/common.hpp"

namespace testing {
namespace {

using Eigen::VectorXi;

VectorXi unknown(Index count) { return VectorXi::Constant(count, -1); }

}  // namespace

TEST_CASE("Labels follow clusters rather than straight lines") {
  Random random(1);
  const Eigen::ArrayXd angle = random.vector(800, 0, 2 * std::numbers::pi);
  VectorXi truth = VectorXi::Zero(800);
  truth.tail(400).setOnes();
  const Eigen::ArrayXd radius =
      1 + truth.cast<double>().array() + random.vector(800, -0.3, 0.3).array();
  MatrixXd rings(800, 2);
  rings << radius * angle.cos(), radius * angle.sin();
  VectorXi labels = unknown(800);
  labels[0] = 0;
  labels[799] = 1;
  const auto classes = ek::classify(rings, labels, {.class_priors = {1, 1}});
  CHECK((classes.labels.array() != truth.array()).count() < 8);
  CHECK(difference(VectorXd(classes.scores.rowwise().sum()), VectorXd::Ones(800)) < 1e-14);
  CHECK(((classes.scores.col(1).array() > 0.5) == (classes.labels.array() == 1)).all());
  CHECK(ek::classify(rings, labels, {.threads = 1}).scores ==
        ek::classify(rings, labels, {.threads = 3}).scores);
}

TEST_CASE("Priors set the sizes of the classes") {
  VectorXi labels = unknown(1000);
  labels({0, 500, 999}) << 0, 1, 3;
  const auto classes = ek::classify(VectorXd(VectorXd::LinSpaced(1000, 0, 1)), labels,
                                    {.class_priors = std::vector{0.1, 0.5, 0.0, 0.4}});
  for (const auto& [label, size] : {std::pair(0, 100), {1, 500}, {2, 0}, {3, 400}}) {
    CHECK(std::abs((classes.labels.array() == label).count() - size) <= 8);
  }
}

TEST_CASE("Nodes that no label reaches stay unknown, and known labels stay") {
  const auto graph = Stored<double>::build(numbers({0, 0, 1, 2, 10, 11, 20, 21}), 2);
  VectorXi labels = unknown(8);
  labels({0, 1, 6}) << 0, 1, 1;
  for (const ek::Numbers& priors : {ek::Numbers(), ek::Numbers{1, 1}}) {
    const auto classes = ek::classify(graph, labels, {.class_priors = priors});
    CHECK(classes.labels({0, 1, 4, 5, 7}).cast<double>() == numbers({0, 1, -1, -1, 1}));
    CHECK(classes.scores.row(4).isZero(0));
    CHECK(classes.scores.allFinite());
  }
}

TEST_CASE("Labels and priors that do not fit are refused") {
  const VectorXd points = numbers({0, 1, 2});
  const auto classify = [&](const VectorXi& labels, const ek::ClassifyOptions& options = {}) {
    return [=] { ek::classify(points, labels, options); };
  };
  check_refused(classify(unknown(3)), {"no node has a label"});
  check_refused(classify(unknown(2)), {"labels has 2 values"});
  check_refused(classify(Eigen::Vector3i(0, -2, 1)), {"labels[1] is -2"});
  check_refused(classify(Eigen::Vector3i(0, -1, 1), {.class_priors = {1, 1, 1}}),
                {"3 values", "2 classes"});
  check_refused(classify(Eigen::Vector3i(0, -1, 1), {.class_priors = {1, -1}}),
                {"class_priors[1] is -1"});
  check_refused(classify(Eigen::Vector3i(0, -1, 2), {.class_priors = {1, 1, 1}}),
                {"class_priors[1]", "no label"});
  check_refused(classify(Eigen::Vector3i(0, -1, 1), {.density_exponent = -1}),
                {"density_exponent is -1"});
}

TEST_CASE("The median of a curve is halfway along it, wherever the mean is") {
  const Eigen::ArrayXd angle = VectorXd::LinSpaced(401, 0, 5);
  MatrixXd arc(401, 2);
  arc << angle.cos(), angle.sin();
  const auto depth = ek::data_depth(arc, {.density_exponent = 0});
  CHECK(depth.median == 200);
  CHECK(difference(depth.values, 1 - ((angle / 2.5) - 1).abs()) < 1e-3);
  CHECK(ek::data_depth(Stored<double>::build(numbers({-9, 0, 1, 2}), 2)).values ==
        numbers({0, 0, 1, 0}));
}

TEST_CASE("Segmentation finds the edge of a noisy disk from two short strokes") {
  const ek::Grid<double> image{.shape = {80, 100}};
  const VectorXd disk =
      image.sample([](const VectorXd& x) { return (x - Eigen::Vector2d(40, 35)).norm() < 28; });
  const MatrixXd pixels =
      (disk * Eigen::RowVector3d(0.5, 0.1, -0.3)) + Random(1).matrix(8000, 3, -0.2, 0.2);
  VectorXi labels = unknown(8000);
  labels.segment(image.node({40, 15}), 6).setOnes();
  labels.segment(image.node({5, 90}), 6).setZero();
  for (const ek::ImageGraphOptions& options :
       {ek::ImageGraphOptions{}, {.radius = 3, .patch_radius = 1, .neighbors = 6}}) {
    CHECK(
        (ek::segment(image.shape, pixels, labels, {.graph = options}).labels.cast<double>() - disk)
            .cwiseAbs()
            .mean() < 0.02);
  }
}

}  // namespace testing
