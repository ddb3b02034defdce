// Machined parts and volumes that are known only by points, with default options.

#include "support/solids.hpp"

#include "support/common.hpp"

namespace testing {
namespace {

VectorXd fitted(const ek::Graph<double>& graph, const ek::Problem<double>& problem) {
  return ek::solve_stationary(graph, problem, {.order = ek::Order::high}).values;
}

/// A strip that follows a profile of whole steps, and the distances from its first point once it
/// is unrolled.
std::pair<MatrixXd, VectorXd> folded_strip(const std::vector<Eigen::Vector2d>& legs) {
  constexpr Index width = 17;
  std::vector<Eigen::Vector2d> profile{{0, 0}};
  for (const Eigen::Vector2d& leg : legs) {
    for (Index step = 0; step < std::lround(leg.norm()); ++step) {
      profile.emplace_back(profile.back() + leg.normalized());
    }
  }
  MatrixXd points(width * std::ssize(profile), 3);
  VectorXd exact(points.rows());
  for (Index u = 0; u < points.rows(); ++u) {
    const Index along = u / width;
    const auto across = static_cast<double>(u % width);
    points.row(u) << profile[static_cast<std::size_t>(along)].transpose(), across;
    exact[u] = std::hypot(static_cast<double>(along), across);
  }
  return {points, exact};
}

}  // namespace

TEST_CASE("A front follows a folded strip, and crosses no gap of three spacings") {
  using Legs = std::vector<Eigen::Vector2d>;
  const auto [points, exact] =
      folded_strip(GENERATE(Legs{{15, 0}, {0, -14}, {3, 0}, {0, 14}, {15, 0}},
                            Legs{{10, 0}, {0, 20}, {3, 0}, {0, -23}, {-12, 0}},
                            Legs{{20, 0}, {0, 3}, {-14, 0}, {0, 3}, {20, 0}}));
  const auto chosen = ek::geodesic_graph(points);
  CHECK(relative_errors(fitted(chosen.graph, {.boundary = {0}}), exact).maxCoeff() < 0.04);
}

TEST_CASE("No front passes through a part whose walls and slots are three spacings wide") {
  const Solid solid = GENERATE(from_range(machined_parts(3)));
  CAPTURE(solid.name);
  CHECK(scan_errors(solid.mesh, Sampling::jittered, 0, false).maxCoeff() < 0.04);
  CHECK(scan_errors(solid.mesh, Sampling::jittered, 0.05, true).maxCoeff() < 0.04);
  const MatrixXd errors = scan_errors(solid.mesh, Sampling::random, 0, false);
  CHECK(errors.maxCoeff() < 0.04);
  CHECK(errors.mean() < 0.004);
}

TEST_CASE("A crease among random points unfolds into a plane") {
  const double half = GENERATE(150, 90, 45) * std::numbers::pi / 360;
  const MatrixXd flat = Random(3).matrix(2000, 2) * Eigen::Vector2d(50, 40).asDiagonal();
  const Eigen::ArrayXd along = flat.col(0).array() - 25;
  MatrixXd points(flat.rows(), 3);
  points << along.abs() * std::cos(half), flat.col(1), along * std::sin(half);
  const auto graph = ek::geodesic_graph(points).graph;
  for (const Index source : spread_sources(points.rows(), 3)) {
    const VectorXd exact = (flat.rowwise() - flat.row(source)).rowwise().norm();
    CHECK(difference(fitted(graph, {.boundary = {source}}), exact) < 1e-3 * exact.maxCoeff());
  }
}

TEST_CASE("No edge leaves the lip of a groove for the other lip") {
  // One point of this sample has all its neighbors on the groove's wall, but for one across it.
  const Mesh shaft = further_parts(3.25)[1].mesh;
  Random random(173);
  const MatrixXd points = Sample(shaft, Sampling::random, random).points;
  const std::vector<Index> sources = spread_sources(points.rows(), 4);
  const MatrixXd exact = exact_distances(shaft, points, sources);
  const MatrixXd found = ek::distance_table(ek::geodesic_graph(points).graph, {.boundary = sources},
                                            {.order = ek::Order::high});
  CHECK((found - exact).cwiseAbs().maxCoeff() < 0.04 * exact.maxCoeff());
}

TEST_CASE("A smooth shape has no creases, and no doubts") {
  const Mesh ring = organic_shapes(4)[0].mesh;
  CHECK(scan_errors(ring, Sampling::jittered, 0, false).maxCoeff() < 0.006);
  Random random(1);
  const Sample sample(ring, Sampling::random, random);
  CHECK(200 * ek::geodesic_graph(sample.points).doubtful_edges() < sample.points.rows());
}

TEST_CASE("A slit in a single sheet is bridged, and in doubt") {
  MatrixXd points = lattice(40, 1);
  CHECK(ek::geodesic_graph(points).doubtful_edges() == 0);
  points.col(0).tail(800).array() += 2;
  const auto chosen = ek::geodesic_graph(points);
  CHECK(chosen.doubtful_edges() >= 40);
  CHECK(fitted(chosen.graph, {.boundary = {0}}).allFinite());
}

TEST_CASE("Slices up to eight spacings apart make a volume") {
  const double gap = GENERATE(4, 5, 6, 8);
  Random random(1);
  MatrixXd points(6 * 400, 3);
  points.leftCols(2) = GENERATE(false, true) ? random.matrix(points.rows(), 2, 0, 19)
                                             : lattice(20, 1).replicate(6, 1);
  points.col(2) = gap * (VectorXd::LinSpaced(points.rows(), 0, 5.9999)).array().floor();
  const auto chosen = ek::geodesic_graph(points);
  CHECK(chosen.manifold == ek::Manifold::volume);
  CHECK(
      relative_errors(fitted(chosen.graph, {.boundary = {0}}), straight_from(points, points.row(0)))
          .maxCoeff() < 0.02);
}

TEST_CASE("A plane front is as accurate in a P that hardly varies as in a constant one") {
  const auto error = [](Index side, double slope) {
    MatrixXd points = Random(2).matrix(side * side, 2);
    points.topRows(side) << VectorXd::Zero(side), VectorXd::LinSpaced(side, 0, 1);
    ek::Problem<double> problem{.boundary = std::vector<Index>(static_cast<std::size_t>(side))};
    std::iota(problem.boundary.begin(), problem.boundary.end(), Index{0});
    const Eigen::ArrayXd x = points.col(0);
    if (slope >= 0) {
      problem.potential = VectorXd(1 + (slope * x));
    }
    const VectorXd exact = x + (std::max(slope, 0.0) / 2 * x.square());
    return (fitted(ek::geodesic_graph(points).graph, problem) - exact).cwiseAbs().mean();
  };
  const double slope = GENERATE(0.0, 0.001);
  CHECK_THAT(error(40, slope), WithinRel(error(40, -1), 0.1));
  CHECK(error(100, slope) < 0.7 * error(40, slope));
}

TEST_CASE("Among clumped points no distance is below the straight line") {
  const Index dimension = GENERATE(2, 3);
  Random random(dimension);
  const MatrixXd points =
      random.matrix(80, dimension).replicate(25, 1) + random.matrix(2000, dimension, -0.04, 0.04);
  const VectorXd straight = straight_from(points, points.row(0));
  for (const auto& graph : {ek::geodesic_graph(points).graph, ek::knn_graph(points, 32)}) {
    CHECK((fitted(graph, {.boundary = {0}}) - straight).minCoeff() > -1e-12);
  }
}

TEST_CASE("A ray around a lake is about as long as its value, and as the taut string") {
  MatrixXd points = Random(GENERATE(0, 1, 2)).matrix(1800, 2, -20, 20);
  points.topRows(2) << -15, 0, 15, 0;
  const ek::Problem<double> problem{
      .boundary = {0},
      .potential =
          VectorXd((points.rowwise().norm().array() < 12).select(inf, VectorXd::Ones(1800)))};
  const auto graph = ek::geodesic_graph(points).graph;
  const auto solution = ek::solve_stationary(graph, problem, {.order = ek::Order::high});
  const MatrixXd ray = ek::trace_ray(graph, problem, solution, points.row(1));
  const Index legs = ray.rows() - 1;
  const double length = (ray.topRows(legs) - ray.bottomRows(legs)).rowwise().norm().sum();
  const double taut = 18 + (24 * std::asin(0.8));
  CHECK_THAT(solution.values[1], WithinRel(taut, 0.02));
  CHECK_THAT(length, WithinRel(solution.values[1], 0.04));
  CHECK(ray.rowwise().norm().minCoeff() > 11);
}

TEST_CASE("Turning and renumbering points in space moves no value by a tenth of a cell") {
  Random random(1);
  const MatrixXd points = random.matrix(4000, 3);
  const VectorXd potential = 1 / (1 + (0.5 * (points * numbers({3, 2, 0})).array().sin()));
  const Eigen::Matrix3d turn = Eigen::AngleAxisd(1.1, Eigen::Vector3d(2, 3, 6) / 7).matrix();
  const VectorXd plain =
      fitted(ek::knn_graph(points, 24), {.boundary = {0}, .potential = potential});
  const VectorXd turned = fitted(ek::knn_graph((points * turn).colwise().reverse(), 24),
                                 {.boundary = {3999}, .potential = VectorXd(potential.reverse())});
  CHECK(difference(VectorXd(turned.reverse()), plain) < 0.1 * 2 / std::cbrt(4000));
}

}  // namespace testing
