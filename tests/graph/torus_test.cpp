// Graphs and clouds with periods, against a loop over all pairs.

#include "support/common.hpp"

#include <cmath>
#include <vector>

namespace testing {
namespace {

MatrixXd distances_on_torus(const MatrixXd& points, const std::vector<double>& periods) {
  MatrixXd squares = MatrixXd::Zero(points.rows(), points.rows());
  for (Index axis = 0; const double period : periods) {
    for (Index i = 0; i < squares.size(); ++i) {
      const double step = points(i / points.rows(), axis) - points(i % points.rows(), axis);
      squares(i) += std::pow(period > 0 ? std::remainder(step, period) : step, 2);
    }
    ++axis;
  }
  return squares.cwiseSqrt();
}

}  // namespace

TEMPLATE_TEST_CASE("On a torus, points are as far apart as their nearest images", "", float,
                   double) {
  const auto periods = GENERATE(std::vector{1.0}, std::vector{1.0, 0.7}, std::vector{0.0, 1.0, 0.3},
                                std::vector{1.0, 1.0, 1.0, 1.0, 1.0});
  const double epsilon = GENERATE(0.13, 0.6);
  CAPTURE(periods, epsilon);
  const ek::Matrix<TestType> points =
      Random(1).matrix(700, std::ssize(periods), -1, 2).template cast<TestType>();
  const MatrixXd apart = distances_on_torus(points.template cast<double>(), periods);
  MatrixXd weights =
      apart.unaryExpr([&](double d) { return ek::scaled_kernel(ek::Tent{}, epsilon, d); });
  weights.diagonal().setZero();
  const auto graph = ek::epsilon_graph(points, epsilon, ek::Tent{}, {.periods = periods});
  CHECK(difference(MatrixXd(ek::weight_matrix(graph).template cast<double>()), weights) <
        10 * rounding<TestType>);

  const auto cloud = ek::kernel_cloud(points, epsilon, ek::Tent{}, {.periods = periods});
  const ek::Problem<TestType> problem{.boundary = {0}, .initial = Random(2).vector(700)};
  for (const ek::Scheme scheme : {ek::Scheme::forward_euler, ek::Scheme::backward_euler}) {
    CHECK(
        difference(ek::evolve(cloud, problem, {.scheme = scheme}).values,
                   ek::evolve(graph, problem, {.scheme = scheme}).values.template cast<double>()) <
        rounding<TestType>);
  }

  const MatrixXd lengths =
      ek::length_matrix(ek::knn_graph(points, 5, {.periods = periods})).template cast<double>();
  MatrixXd sorted = apart;
  for (auto column : sorted.colwise()) {
    std::sort(column.begin(), column.end());
  }
  const MatrixXd radii = sorted.row(5).replicate(700, 1);
  CHECK(difference(lengths,
                   (apart.array() <= radii.cwiseMax(radii.transpose()).array()).select(apart, 0)) <
        rounding<TestType>);

  const double chosen = ek::epsilon_for_neighbors(points, 20, ek::Tent{}, {.periods = periods});
  CHECK_THAT(static_cast<double>((apart.array() <= chosen).count()) / 700, WithinAbs(21, 0.01));
}

TEST_CASE("A lattice on a torus has no rim, and a torus refuses what it cannot honor") {
  MatrixXd points(100, 2);
  points << VectorXd::LinSpaced(10, 0, 0.9).replicate(10, 1),
      VectorXd::LinSpaced(10, 0, 0.9).transpose().replicate(10, 1).reshaped();
  const auto graph = ek::epsilon_graph(points, 0.1, ek::Indicator{}, {.periods = {1, 1}});
  CHECK(ek::weight_matrix(graph).nonZeros() == 400);
  check_refused([&] { ek::solve_stationary(graph, {}, {.order = ek::Order::high}); }, {"periods"});
  check_refused(
      [&] {
        ek::solve_stationary(ek::knn_graph(points, 4, {.periods = {1, 0}}), {.drift = {0.5, 0}});
      },
      {"periods"});
  check_refused([&] { ek::knn_graph(points, 4, {.periods = {1}}); },
                {"periods has 1", "2 coordinates"});
  check_refused([&] { ek::kernel_cloud(points, 1, ek::Tent{}, {.periods = {1, -1}}); },
                {"periods[1] is -1"});
}

TEST_CASE("Random graphs on a torus have no boundary, and converge at least as the theorem says") {
  const ek::Torus<double> torus{{2, 2}};
  CHECK(ek::sample_graph(torus, 500).boundary.empty());
  const auto to_corner = [](const VectorXd& x) {
    return x.cwiseMin(VectorXd(2 - x.array())).norm();
  };
  CHECK(!ek::sample_graph(
             torus, 2000, ek::Tent{},
             {.interior_distance = [&](const VectorXd& x) { return std::abs(to_corner(x) - 0.5); }})
             .boundary.empty());
  // The cone lies across the seams, and fills from below.
  const ek::ContinuumProblem cone{
      .initial = to_corner,
      .solution = [&](const VectorXd& x, double time) { return std::max(to_corner(x), time); }};
  const ek::Study study =
      ek::convergence_study(torus, ek::Tent{}, cone, {.sizes = {1000, 16'000}, .repeats = 2});
  CHECK(study.fit().order > study.proved_order);
  check_refused([&] { ek::grid_reference(torus, {}); }, {"torus"});
}

}  // namespace testing
