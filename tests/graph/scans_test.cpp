#include <eikonal/graph/detail/scan/group_search.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

// Clouds as scanners leave them, with default options.

#include "support/common.hpp"
#include "support/surfaces.hpp"

namespace testing {
namespace {

/// Checks that the points are taken for a surface, and that no distance from point 0 is off by over
/// 2% of the largest.
void check_surface(const MatrixXd& points, const VectorXd& exact, const MatrixXd& normals = {}) {
  const auto chosen = ek::geodesic_graph(points, {.normals = normals});
  CHECK(chosen.manifold == ek::Manifold::surface);
  const VectorXd f =
      ek::solve_stationary(chosen.graph, {.boundary = {0}}, {.order = chosen.order}).values;
  CHECK(f.allFinite());
  CHECK(relative_errors(f, exact).maxCoeff() < 0.02);
}

VectorXd from_first(const MatrixXd& points) {
  return (points.rowwise() - points.row(0)).rowwise().norm();
}

VectorXd arcs_from_first(const MatrixXd& points) {
  const MatrixXd directions = points.rowwise().normalized();
  return (directions * directions.row(0).transpose()).array().min(1).max(-1).acos();
}

/// Out of line with the axes.
MatrixXd turned(const MatrixXd& points) {
  return points * Eigen::Matrix3d{{0.36, 0.48, -0.8}, {-0.8, 0.6, 0}, {0.48, 0.64, 0.6}}.topRows(
                      points.cols());
}

/// A flat sheet with a point to each unit of area: a lattice, or else random.
MatrixXd sheet(Index length, Index width, bool is_random) {
  MatrixXd flat = Random(1).matrix(length * width, 2) * Eigen::Vector2d(length, width).asDiagonal();
  for (Index u = 0; u < (is_random ? 1 : flat.rows()); ++u) {
    const Index row = u / width;
    flat.row(u) << static_cast<double>(row), static_cast<double>(u % width);
  }
  return flat;
}

}  // namespace

TEST_CASE("Scan lines up to 50 times as far apart as their points make a surface") {
  const Index ratio = GENERATE(4, 9, 20, 50);
  MatrixXd flat = sheet(9, 9 * ratio, false);
  flat.col(1) /= static_cast<double>(ratio);
  flat.row(0).swap(flat.row(flat.rows() / 3));
  check_surface(turned(flat), from_first(flat));
  MatrixXd bent(flat.rows(), 3);
  bent << flat.col(0), 4 * (flat.col(1) / 4).array().cos(), 4 * (flat.col(1) / 4).array().sin();
  check_surface(bent, from_first(flat));
}

TEST_CASE("Overlapping scans make one surface") {
  const auto [copies, offset] =
      GENERATE(std::pair(2, 1e-6), std::pair(5, 1e-6), std::pair(3, 3e-3), std::pair(50, 1e-5));
  Random random(1);
  MatrixXd points = sphere_points(random, copies > 10 ? 500 : 1000).replicate(copies, 1);
  points += random.matrix(points.rows(), 3, -offset, offset);
  check_surface(points, arcs_from_first(points));
}

TEST_CASE("Sheets two spacings apart stay apart, with or without normals") {
  const bool is_random = GENERATE(false, true);
  const MatrixXd flat = is_random ? sheet(200, 25, true) : sheet(44, 12, false);
  const Eigen::ArrayXd along = flat.col(0).array() - flat.col(0).mean();
  const Eigen::ArrayXd angle = along.min(std::numbers::pi / 2).max(-std::numbers::pi / 2);
  MatrixXd points(flat.rows(), 3);
  points << (along - angle).abs() - angle.cos(), flat.col(1), angle.sin();
  MatrixXd normals(flat.rows(), 3);
  normals << -angle.cos(), 0 * angle, angle.sin();
  check_surface(turned(points), from_first(flat));
  check_surface(points, from_first(flat), normals);
}

TEST_CASE("A front crosses a sharp crease without cutting it") {
  const MatrixXd flat = sheet(50, 40, GENERATE(false, true));
  const Eigen::ArrayXd along = flat.col(0).array() - 25;
  for (const double degrees : {120, 90, 45, 20}) {
    const double half = degrees * std::numbers::pi / 360;
    MatrixXd points(flat.rows(), 3);
    points << along.abs() * std::cos(half), flat.col(1), along * std::sin(half);
    CAPTURE(degrees);
    check_surface(turned(points), from_first(flat));
  }
}

TEST_CASE("Density may vary a hundredfold, and points may be noisy") {
  Random random(1);
  MatrixXd flat = random.matrix(6000, 2);
  flat.col(0) = (1 + (99 * flat.col(0).array())).log() / std::log(100);
  check_surface(flat, from_first(flat));
  flat = random.matrix(7700, 2);
  flat.col(0).tail(7000) = 1 + (flat.col(0).tail(7000).array() / 10);
  check_surface(turned(flat), from_first(flat));

  const MatrixXd sphere = sphere_points(random, 5000);
  check_surface(random.vector(5000, 0.975, 1.025).asDiagonal() * sphere, arcs_from_first(sphere));
}

TEST_CASE("In an airborne scan roofs and trees are reached, but separate objects are not") {
  Random random(1);
  const MatrixXd ground = sheet(70, 70, true);
  MatrixXd points(4900 + (10 * 80), 3);
  const auto is_roof = (ground.array() - 50).abs().rowwise().maxCoeff() < 7;
  points.topRows(4900) << ground,
      (12 * is_roof.cast<double>()) + random.vector(4900, 0, 0.05).array();
  for (Index tree = 0; tree < 10; ++tree) {
    const Eigen::RowVector3d crown(random.uniform(0, 70), random.uniform(0, 70),
                                   random.uniform(4, 12));
    points.middleRows(4900 + (80 * tree), 80) = random.matrix(80, 3, -2, 2).rowwise() + crown;
  }
  const auto chosen = ek::geodesic_graph(points);
  const VectorXd f =
      ek::solve_stationary(chosen.graph, {.boundary = {0}}, {.order = chosen.order}).values;
  CHECK(f.allFinite());
  const VectorXd misses = relative_errors(f.head(4900), from_first(ground));
  CHECK((ground.col(0).array() < 35).select(misses, 0).maxCoeff() < 0.02);

  MatrixXd strayed = turned(ground);
  strayed.row(4899) *= 1e5;
  const VectorXd undisturbed = ek::solve_stationary(ek::surface_graph(strayed), {.boundary = {0}},
                                                    {.order = ek::Order::high})
                                   .values;
  CHECK(relative_errors(undisturbed.head(4899), from_first(ground).head(4899)).maxCoeff() < 0.002);

  MatrixXd balls = sphere_points(random, 2000);
  balls.col(0).tail(1000).array() += 3;
  CHECK(ek::connected_components(ek::surface_graph(balls)).count == 2);
}

TEST_CASE("The graph is chosen by the local dimension of the points") {
  Random random(1);
  const auto manifold = [](const MatrixXd& points) { return ek::geodesic_graph(points).manifold; };
  const Eigen::ArrayXd steps = Eigen::ArrayXd::LinSpaced(2000, 0.5, 1999.5);
  const Eigen::ArrayXd z = 1 - (steps / 1000);
  MatrixXd points(2000, 3);
  points << (1 - z.square()).sqrt() * (2.399963 * steps).cos(),
      (1 - z.square()).sqrt() * (2.399963 * steps).sin(), z;
  CHECK(manifold(points) == ek::Manifold::surface);  // Fibonacci's sphere.
  CHECK(manifold(turned(lattice(30, 1))) == ek::Manifold::surface);
  points << (steps / 100).cos(), (steps / 100).sin(), steps / 200;
  CHECK(manifold(points) == ek::Manifold::curve);
  for (const Index count : {100, 300}) {
    const Eigen::ArrayXd angle = Eigen::ArrayXd::LinSpaced(count, 0, 6.2);
    CHECK(manifold((MatrixXd(count, 2) << angle.cos(), angle.sin()).finished()) ==
          ek::Manifold::curve);
  }
  CHECK(manifold(random.matrix(2000, 3)) == ek::Manifold::volume);
  for (const double gap : {1.0, 2.5}) {  // A lattice, and the slices of a tomogram.
    points << lattice(20, 1).replicate(5, 1), gap * (steps / 400).floor();
    CHECK(manifold(points) == ek::Manifold::volume);
  }
  CHECK(ek::geodesic_graph(random.matrix(100, 5)).order == ek::Order::first);
  CHECK(ek::geodesic_graph(MatrixXd(MatrixXd::Zero(1, 3))).graph.size() == 1);
}

TEST_CASE("Points that search in groups find the neighbors that each finds alone") {
  const Index k = GENERATE(1, 20);
  const std::string shape = GENERATE("even", "flat", "crowded", "lattice");
  CAPTURE(k, shape);
  ek::Matrix<double> points = Random(1).matrix(1500, 3);
  if (shape == "flat") {
    points.col(2).setZero();
  } else if (shape == "crowded") {
    points = points.array().pow(8);
  }
  for (Index u = 0; u < points.rows() && shape == "lattice"; ++u) {
    for (Index axis = 0, rest = u; axis < 3; ++axis, rest /= 12) {
      points(u, axis) = static_cast<double>(rest % 12);
    }
  }
  const ek::Matrix<double> sorted = ek::detail::SortedPoints(points, 1).rows;
  CHECK(ek::detail::neighbors_in_space(sorted, k, 2) ==
        ek::detail::neighbors_by_tree(sorted, k, 1));
}

}  // namespace testing
