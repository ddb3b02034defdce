// Awkward inputs on every domain, at both orders, with and without a metric or a drift.

#include "nonlocal/contenders.hpp"

namespace testing {
namespace {

/// Calls `check(contender, bearing, cell)` for each pair, on 21 × 21 nodes.
void for_each_contender(const std::function<void(const Contender&, const Bearing&, double)>& check,
                        double jitter = 0.24) {
  for (const Contender& each : contenders(21, jitter)) {
    for (const Bearing& bearing : bearings()) {
      CAPTURE(each.name, each.is_high, +bearing.kind);
      check(each, bearing, bearing.cell(0.05));
    }
  }
}

}  // namespace

TEST_CASE("On every domain a source is as accurate on an edge or in a corner as in the middle") {
  for_each_contender([](const Contender& each, const Bearing& bearing, double cell) {
    const double fine = each.is_fitted() ? cell / 100 : 1e-10;
    const double tolerance = each.is_high ? fine : 1.5 * cell;
    for (const VectorXd& source : {numbers({0.51, 0.47}), numbers({0, 0.51}), numbers({1, 1})}) {
      CHECK(difference(each.values(bearing({.point_sources = {{source}}})),
                       bearing.times(each.places, source)) < tolerance);
    }
    CHECK(difference(each.values(bearing({.boundary = {100}})),
                     bearing.times(each.places, each.places.row(100))) < tolerance);
  });
}

TEST_CASE("At high order on every domain a thin wall holds, and a thin band is paid for") {
  const auto check = [](const Contender& each, const Bearing& bearing, double) {
    if (!each.is_high) {
      return;
    }
    const auto across = [&](double cost) {
      VectorXd potential = VectorXd::Ones(441);
      potential.segment(210, 42).setConstant(cost);
      return bearing({.boundary = {10}, .potential = potential});
    };
    const auto closed = each.solve(across(inf), {});
    CHECK((closed.values.head(210).allFinite() && closed.values.tail(231).minCoeff() == inf));
    CHECK(each.ray(across(inf), closed, each.places.row(430)).rows() == 0);
    if (bearing.kind == Bearing::plain) {
      CHECK_THAT(each.values(across(10))[430] - 1, WithinRel(9 * 0.1, 0.1));
    }
  };
  for_each_contender(check, 0);
}

TEST_CASE("High order is exact on repeated points and scan lines, and leaves other pieces alone") {
  const Mesh lines = sheet(6, 41, [](double i, double j) { return Eigen::Vector3d(i, j / 8, 0); });
  const MatrixXd piece = lines.points.leftCols(2);
  MatrixXd points(3 * 246, 2);
  points << piece, piece, piece.array() + 50;
  for (const auto& graph : {ek::epsilon_graph(points, 2.5), ek::knn_graph(points, 100),
                            ek::surface_graph(points), ek::mesh_graph(points, lines.faces)}) {
    for (const Bearing& bearing : bearings()) {
      VectorXd exact = bearing.times(points, points.row(100));
      exact.tail(246).setConstant(inf);
      CHECK(difference(ek::solve_stationary(graph, bearing({.boundary = {346}}),
                                            {.order = ek::Order::high})
                           .values,
                       exact) < 1e-9);
    }
  }
}

TEST_CASE("Slivers and T-junctions bend no front from inside a face, in any medium") {
  const Mesh slivers =
      sheet(2, 100, [](double i, double j) { return Eigen::Vector3d(i, j / 99, 0); });
  const Mesh junction{MatrixXd{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {2, 0}, {2, 0.5}, {1, 0.5}, {2, 1}},
                      Eigen::MatrixXi{{0, 1, 2, 3}, {1, 4, 5, 6}, {6, 5, 7, 2}}};
  for (const Mesh& mesh : {slivers, junction}) {
    const MatrixXd points = mesh.points.leftCols(2);
    const auto graph = ek::mesh_graph(points, mesh.faces);
    for (const Bearing& bearing : bearings()) {
      auto problem = bearing({.point_sources = {{{0.4, 0.3}}}});
      const VectorXd exact = bearing.times(points, numbers({0.4, 0.3}));
      CHECK(share_of_error(ek::solve_stationary(graph, problem).values, exact) < 0.02);
      if (bearing.kind != Bearing::windy) {  // Enough to take the method for a varying P.
        problem.potential = 1 + (1e-9 * points.col(0).array());
      }
      CHECK(share_of_error(ek::solve_stationary(graph, problem, {.order = ek::Order::high}).values,
                           exact) < 1e-6);
    }
  }
}

TEST_CASE("From a pole the time is the colatitude, and along one row of a grid the straight one") {
  const ek::StationaryOptions options{.order = GENERATE(ek::Order::first, ek::Order::high)};
  const ek::Grid<double> globe{{19, 36}, {10, 10}, {-90, -180}, {false, true}};
  const ek::Problem<double> polar{.point_sources = {{{90, 33.3}}},
                                  .metric = ek::globe_metric(globe, {.radius = 1})};
  CHECK(difference(ek::solve_stationary(globe, polar, options).values,
                   globe.sample([](const VectorXd& x) {
                     return (90 - x[0]) * std::numbers::pi / 180;
                   })) < 1e-5);  // The pole's row is a circle of radius 10⁻⁶.

  const ek::Grid<double> row{.shape = {1, 30}, .spacing = {0.1, 0.02}};
  const VectorXd source = numbers({0, 0.21});
  for (const Bearing& bearing : bearings()) {
    CHECK(difference(
              ek::solve_stationary(row, bearing({.point_sources = {{source}}}), options).values,
              row.sample([&](const VectorXd& x) { return bearing.time(x - source); })) < 1e-12);
  }
}

}  // namespace testing
