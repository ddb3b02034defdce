// Travel times in volume meshes, against closed forms.

#include "support/common.hpp"
#include "support/directed.hpp"
#include "support/meshes.hpp"
#include "support/volumes.hpp"

#include <cmath>

namespace testing {
namespace {

using Eigen::ArrayXd;

constexpr ek::StationaryOptions in_cells{.order = ek::Order::high};

VectorXd times_in(const Volume& volume, const ek::Problem<double>& problem, bool by_cell = false) {
  return ek::solve_stationary(
             ek::tetrahedral_graph(volume.points, volume.cells, {.medium_by_cell = by_cell}),
             problem, in_cells)
      .values;
}

/// Over the largest time.
ArrayXd errors_of(const VectorXd& values, const VectorXd& exact) {
  return (values - exact).array().abs() / exact.maxCoeff();
}

/// The nodes where something holds.
std::vector<Index> nodes_where(const Eigen::ArrayX<bool>& holds) {
  std::vector<Index> nodes;
  for (Index u = 0; u < holds.size(); ++u) {
    if (holds[u]) {
      nodes.push_back(u);
    }
  }
  return nodes;
}

}  // namespace

TEST_CASE("In a convex body, times under a constant metric and drift are exact") {
  const Volume cube = solid_cube(11, GENERATE(0.0, 0.2));
  const VectorXd source = GENERATE(numbers({0.43, 0.52, 0.31}), numbers({0, 0, 0}));
  const MatrixXd metric = oblique_metric(3, 5);
  const VectorXd wind = numbers({0.3, -0.5, 0.4});
  VectorXd by_metric(cube.points.rows());
  VectorXd by_wind(cube.points.rows());
  for (Index u = 0; u < cube.points.rows(); ++u) {
    by_metric[u] = length_under(metric, cube.points.row(u).transpose() - source);
    by_wind[u] = time_in_wind(cube.points.row(u).transpose() - source, wind);
  }
  CHECK(difference(times_in(cube, {.point_sources = {{source}}}),
                   straight_from(cube.points, source)) < 1e-12);
  CHECK(difference(times_in(cube, {.point_sources = {{source}}, .metric = metric}), by_metric) <
        1e-12);
  CHECK(difference(times_in(cube, {.point_sources = {{source}}, .drift = wind}), by_wind) < 1e-12);
}

TEST_CASE(
    "Under strong fibers times are exact from any source, which may be nearest to no corner") {
  const Volume cube = solid_cube(7);
  Random random(1);
  for (int count = 0; count < 30; ++count) {
    const VectorXd source = random.vector(3);
    const MatrixXd metric = ek::directional_metric(random.vector(3, -1, 1), 10, 1).reshaped(3, 3);
    const MatrixXd ways = cube.points.rowwise() - source.transpose();
    CHECK(difference(times_in(cube, {.point_sources = {{source}}, .metric = metric}),
                     (ways * metric).cwiseProduct(ways).rowwise().sum().cwiseSqrt()) < 1e-12);
  }
}

TEST_CASE("A plane front stays plane among tetrahedra, in a graded medium too") {
  const Volume cube = solid_cube(15);
  const ArrayXd x = cube.points.col(0);
  const std::vector<Index> wall = nodes_where(x == 0);
  CHECK(difference(times_in(cube, {.boundary = wall}), x.matrix()) < 1e-4);
  CHECK(errors_of(times_in(cube, {.boundary = wall, .potential = VectorXd(1 / (1 + x))}),
                  (1 + x).log())
            .maxCoeff() < 1e-3);
}

TEST_CASE("In a linear speed, the error among tetrahedra falls with their size") {
  std::vector<ArrayXd> errors;
  for (const Index side : {9, 25}) {
    const Volume cube = solid_cube(side);
    const ArrayXd speed = 1 + (cube.points.col(2).array() / 2);
    const VectorXd source = numbers({0.43, 0.52, 0});
    const VectorXd exact =
        2 * (1 + (straight_from(cube.points, source).array().square() / (8 * speed))).acosh();
    errors.push_back(errors_of(
        times_in(cube, {.potential = VectorXd(speed.inverse()), .point_sources = {{source}}}),
        exact));
  }
  CHECK(errors[1].mean() < std::min(errors[0].mean() / 2, 5e-4));
  CHECK(errors[1].maxCoeff() < 3e-3);
}

TEST_CASE("Fronts follow circular fibers, which unroll into a cone") {
  // Rays bow outward, so some to the rim would leave the body.
  const auto check = [&](const auto& graph, const MatrixXd& points, const MatrixXd& sites) {
    const MatrixXd source{{0.5, 0.5, 0}};
    const VectorXd f =
        ek::solve_stationary(graph,
                             {.point_sources = {{source.row(0)}},
                              .metric = ek::directional_metric(circular_fibers(sites), 3, 1)},
                             in_cells)
            .values;
    const ArrayXd errors =
        errors_of(f, straight_from(unrolled(points, 3), unrolled(source, 3).row(0)))(
            nodes_where(points.col(0).array() < 0.85 && (points.col(1).array() - 0.5).abs() < 0.4));
    return std::pair(errors.mean(), errors.maxCoeff());
  };
  const Volume cube = solid_cube(25);
  const Mesh square = flat_square(25, 0.2);
  for (const auto& [mean, largest] :
       {check(ek::tetrahedral_graph(cube.points, cube.cells), cube.points, cube.points),
        check(ek::mesh_graph(square.points, square.faces), square.points, square.points)}) {
    CHECK(mean < 1e-3);
    CHECK(largest < 7e-3);
  }
  const auto by_cell = ek::tetrahedral_graph(cube.points, cube.cells, {.medium_by_cell = true});
  CHECK(check(by_cell, cube.points, cube.centers()).second < 0.02);
}

TEST_CASE("With speeds by cell, a head wave runs along the faces of an interface") {
  const double fast = GENERATE(1.5, 4.0, 1000.0);
  const Volume cube = solid_cube(17);
  const VectorXd potential = (cube.centers().col(2).array() < 0.5)
                                 .select(1, VectorXd::Constant(cube.cells.rows(), 1 / fast));
  const VectorXd source = numbers({0.05, 0.1, 0.35});
  const VectorXd f = times_in(cube, {.potential = potential, .point_sources = {{source}}}, true);
  const double cosine = std::sqrt(1 - (1 / (fast * fast)));
  double largest = 0;
  for (const Index u : nodes_where(cube.points.col(2).array() <= 0.5)) {
    const VectorXd way = cube.points.row(u).transpose() - source;
    const double depths = 1 - source[2] - cube.points(u, 2);
    const bool has_head_wave = way.head(2).norm() * fast * cosine > depths;
    const double head = has_head_wave ? (way.head(2).norm() / fast) + (depths * cosine) : inf;
    largest = std::max(largest, std::abs(f[u] - std::min(way.norm(), head)));
  }
  CHECK(largest * 16 < 0.5);
}

TEST_CASE("A front goes round a cavity, and a closed wall of obstacles is tight") {
  const Volume cube = solid_cube(17, 0);
  const ArrayXd off_axis = (cube.points.leftCols(2).array() - 0.5).abs().rowwise().maxCoeff();
  const ArrayXd cell_off_axis =
      (cube.centers().leftCols(2).array() - 0.5).abs().rowwise().maxCoeff();
  const Volume hollow{cube.points,
                      cube.cells(nodes_where(cell_off_axis > 0.25), Eigen::indexing::all)};
  const Index from = (8 * 17) + 2;
  const Index to = (16 * 17 * 17) + (8 * 17) + 14;
  const double around = std::hypot(0.5 + (2 * std::hypot(0.25, 0.25)), 0.75);
  const VectorXd f = times_in(hollow, {.boundary = {from}});
  CHECK_THAT(f[to], WithinAbs(around, 0.5 / 16));
  CHECK((f.array().isInf() == (off_axis < 0.25)).all());
  const VectorXd closed = (cell_off_axis < 0.25).select(inf, VectorXd::Ones(cube.cells.rows()));
  CHECK(difference(times_in(cube, {.boundary = {from}, .potential = closed}, true), f) < 1e-9);

  const VectorXd wall = (off_axis == 0.25).select(inf, VectorXd::Ones(cube.points.rows()));
  CHECK((times_in(cube, {.boundary = {from}, .potential = wall}).array().isInf() ==
         (off_axis <= 0.25))
            .all());
}

TEST_CASE("Inverted, flat and repeated cells, and unused or repeated vertices, change no time") {
  const Volume cube = solid_cube(5, 0);
  const Index n = cube.points.rows();
  const Index t = cube.cells.rows();
  const auto solve = [](const Volume& volume, ek::Order order) {
    const VectorXd potential = 1 + volume.points.col(0).array();
    return ek::solve_stationary(ek::tetrahedral_graph(volume.points, volume.cells),
                                {.boundary = {0}, .potential = potential}, {.order = order})
        .values;
  };
  Volume dirty{MatrixXd((2 * n) + 1, 3), Tetrahedra((2 * t) + 3, 4)};
  dirty.points << cube.points, cube.points, 0.1, 0.1, 0.1;
  dirty.cells << cube.cells.topRows(t / 2), cube.cells.bottomRows(t / 2).array() + n,
      cube.cells(Eigen::indexing::all, {1, 0, 2, 3}),
      Tetrahedra{{7, 7, 7, 7}, {0, 1, 1, 0}, {0, 1, 5, 6}};
  for (const ek::Order order : {ek::Order::first, ek::Order::high}) {
    const VectorXd f = solve(dirty, order);
    CHECK(difference(VectorXd(f.head(n)), solve(cube, order)) < 2e-3);
    CHECK(f.segment(n, n) == f.head(n));
    CHECK(f[2 * n] == inf);
  }
}

TEST_CASE("Slivers that span a side of the body, as on a hull, make no values collapse") {
  const Volume cube = solid_cube(13);
  const Index last = cube.points.rows() - 1;
  // Each vertex of the side y = 1 is joined to three of its corners.
  const std::vector<Index> side = nodes_where(cube.points.col(1).array() == 1);
  Volume hull{cube.points, Tetrahedra(cube.cells.rows() + std::ssize(side), 4)};
  hull.cells.topRows(cube.cells.rows()) = cube.cells;
  for (Index t = cube.cells.rows(); const Index u : side) {
    hull.cells.row(t++) << u, side[0], side[12], last;
  }
  const ArrayXd z = cube.points.col(2);
  MatrixXd fibers(z.size(), 3);
  fibers << (2 * z).cos(), (2 * z).sin(), 0 * z;
  for (const ek::Problem<double>& problem :
       {ek::Problem<double>{.boundary = {side[0]}, .potential = VectorXd(1 / (1 + (2 * z)))},
        {.boundary = {last / 2}, .metric = ek::directional_metric(fibers, 3, 1)}}) {
    CHECK(errors_of(times_in(hull, problem), times_in(cube, problem)).mean() < 0.02);
  }
}

TEST_CASE("Cells that are flat, or flat under the metric, keep a linear speed to 8%") {
  const auto [thickness, ratio] =
      GENERATE(std::pair(0.01, 1.0), std::pair(1.0, 10.0), std::pair(1.0, 30.0));
  const bool by_cell = GENERATE(false, true);
  Volume slab = solid_cube(11, 0.24);
  slab.points.col(2) *= thickness;
  const ArrayXd speed = 1 + slab.points.col(0).array();
  const VectorXd potential = 1 / (1 + (by_cell ? slab.centers() : slab.points).col(0).array());
  Random random(1);
  for (int count = 0; count < 6; ++count) {
    const VectorXd source = random.vector(3, 0.1, 0.6).cwiseProduct(numbers({1, 1, thickness}));
    const ArrayXd squares =
        ((slab.points.rowwise() - source.transpose()) * numbers({1, 1, 1 / ratio}).asDiagonal())
            .rowwise()
            .squaredNorm();
    const VectorXd exact = (1 + (squares / (2 * speed * (1 + source[0])))).acosh();
    const VectorXd f = times_in(slab,
                                {.potential = potential,
                                 .point_sources = {{source}},
                                 .metric = ek::directional_metric({0, 0, 1}, ratio, 1)},
                                by_cell);
    CAPTURE(thickness, ratio, by_cell, count);
    CHECK(errors_of(f, exact).maxCoeff() < 0.08);
  }
}

TEST_CASE("First order among tetrahedra is never too short, and zigzags by a few percent") {
  const Volume cube = solid_cube(13);
  const auto graph = ek::tetrahedral_graph(cube.points.cast<float>(), cube.cells.cast<int>());
  const ArrayXd exact = straight_from(cube.points, cube.points.row(0));
  const ArrayXd late =
      ek::solve_stationary(graph, {.boundary = {0}}).values.cast<double>().array() - exact;
  CHECK(late.minCoeff() > -1e-5);
  CHECK(late.mean() < 0.04 * exact.maxCoeff());
}

TEST_CASE("Fibers that change from vertex to vertex make no front faster than they are") {
  const Volume cube = solid_cube(11);
  const bool by_cell = GENERATE(false, true);
  const MatrixXd directions =
      Random(1).matrix(by_cell ? cube.cells.rows() : cube.points.rows(), 3, -1, 1);
  const ArrayXd f = times_in(
      cube, {.boundary = {0}, .metric = ek::directional_metric(directions, 1, 0.1)}, by_cell);
  const ArrayXd straight = straight_from(cube.points, cube.points.row(0));
  CHECK((f >= straight && f <= 10 * straight).all());
}

TEST_CASE("A volume mesh refuses what it cannot honor, and names the cause") {
  const Volume cube = solid_cube(3);
  const auto build = [&](const auto& cells) { return ek::tetrahedral_graph(cube.points, cells); };
  check_refused([&] { build(Tetrahedra{{0, 1, 3, 9}, {0, 1, 3, 27}}); },
                {"tetrahedron 1", "vertex 27"});
  check_refused([&] { build(Eigen::MatrixXi{{0, 1, 3}}); }, {"1 x 3", "mesh_graph"});
  check_refused([&] { build(Tetrahedra(0, 4)); }, {"tetrahedra has 0 rows"});
  check_refused([&] { ek::tetrahedral_graph(cube.points.leftCols(2), cube.cells); },
                {"2 coordinates"});
  check_refused([&] { times_in(cube, {.point_sources = {{{0.5, 0.5, 3}}}}); },
                {"point_sources[0]", "2 from the mesh"});
  check_refused([&] { times_in(cube, {.potential = inf, .point_sources = {{{0.1, 0.2, 0.3}}}}); },
                {"inside an obstacle"});

  const auto by_cell = ek::tetrahedral_graph(cube.points, cube.cells, {.medium_by_cell = true});
  const VectorXd each_cell = VectorXd::Ones(48);
  check_refused([&] { ek::solve_stationary(by_cell, {.potential = VectorXd::Ones(27)}); },
                {"potential has 27", "48 cells"});
  check_refused([&] { ek::solve_stationary(by_cell, {.drift = MatrixXd::Zero(27, 3)}); },
                {"a row for each cell"});
  MatrixXd drift = MatrixXd::Zero(48, 3);
  drift(5, 0) = 2;
  check_refused([&] { ek::solve_stationary(by_cell, {.drift = drift}); }, {"drift at cell 5"});
  check_refused([&] { ek::solve_stationary(by_cell, {}, {.p = 2}); }, {"by cell"});
  check_refused([&] { ek::evolve(by_cell, {.potential = each_cell}); }, {"by cell"});
  check_refused([&] { ek::StationarySolver(by_cell, each_cell); }, {"by cell"});
}

}  // namespace testing
