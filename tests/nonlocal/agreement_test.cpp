// Grids, points and meshes share no scheme, so each is a reference for the others.

#include "nonlocal/contenders.hpp"

namespace testing {
namespace {

/// The mean gaps at high order between each graph and the grid, over the open nodes.
std::vector<double> gaps_to_grid(Index side,
                                 const std::function<ek::Problem<double>(const MatrixXd&)>& pose) {
  const auto all = contenders(side, 0);
  const auto problem = pose(all[1].places);
  const Eigen::ArrayXd reference = all[1].values(problem);
  std::vector<double> gaps;
  for (const Contender& each : all) {
    if (each.is_high && each.name != "grid") {
      gaps.push_back(
          (reference < inf).select(each.values(problem).array() - reference, 0).abs().mean());
    }
  }
  return gaps;
}

}  // namespace

TEST_CASE("Points and meshes close in on the grid, in smooth media, layers and among obstacles") {
  enum Scene : std::uint8_t { smooth, layered, holed };
  const auto [scene, kind] =
      GENERATE(std::pair(smooth, Bearing::plain), std::pair(smooth, Bearing::stretched),
               std::pair(layered, Bearing::plain), std::pair(layered, Bearing::stretched),
               std::pair(holed, Bearing::windy));
  const auto pose = [which = scene, bearing = Bearing{kind}](const MatrixXd& places) {
    Random random(which + (3 * bearing.kind));
    VectorXd potential = bearing.potential(places);
    if (which == layered) {
      potential.array() *=
          1 + ((places * numbers({1, random.uniform(0.1, 0.4)})).array() > 0.65).cast<double>();
    } else if (which == holed) {
      potential =
          ((places.array() - 0.5).matrix().rowwise().norm().array() < 0.17).select(inf, potential);
    }
    return bearing({.potential = potential,
                    .point_sources = {{random.vector(2, 0.05, 0.3)},
                                      {random.vector(2, 0.7, 0.95), random.uniform(0.2, 0.4)}}});
  };
  const auto coarse = gaps_to_grid(17, pose);
  const auto fine = gaps_to_grid(49, pose);
  for (std::size_t k = 0; k < fine.size(); ++k) {
    CAPTURE(+scene, +kind, k);
    // At a third of the spacing, a gap of second order falls to a ninth, and one of first order to
    // a third. Each domain places a jump to within half a cell.
    CHECK(fine[k] < coarse[k] / (scene == smooth ? 3.5 : 1.5));
    CHECK(fine[k] < Bearing{kind}.cell(1.0 / 48) / (scene == smooth ? 20 : 2));
  }
}

TEST_CASE("At high order a head wave is within a cell of its closed form on every domain") {
  for (const Contender& each : contenders(21, 0.24)) {
    for (const double ratio : {1.5, 10.0}) {
      CAPTURE(each.name, ratio);
      const double depth = 0.125;
      const VectorXd layers =
          (each.places.col(1).array() < depth).select(1, VectorXd::Ones(441) / ratio);
      if (each.is_high) {
        CHECK_THAT(
            each.values({.boundary = {0}, .potential = layers})[420],
            WithinAbs((1 / ratio) + (2 * depth * std::sqrt(1 - (1 / (ratio * ratio)))), 0.05));
      }
    }
  }
}

TEST_CASE("A terrain's metric, its mesh and its points give the same times, to second order") {
  const ek::StationaryOptions options{.order = ek::Order::high};
  const VectorXd waves = Random(GENERATE(1, 2)).vector(4, -6, 6);
  Eigen::Array2d coarser(inf, inf);
  for (const Index side : {17, 49}) {
    const double h = 1 / static_cast<double>(side - 1);
    Mesh mesh = flat_square(side);
    const MatrixXd places = mesh.points.leftCols(2);
    const VectorXd heights =
        0.1 * ((places * waves.head(2)).array().sin() + (places * waves.tail(2)).array().cos());
    mesh.points.col(2) = heights;
    ek::Problem<double> problem{.boundary = {(side + 1) * (side - 1) / 4},
                                .potential = Bearing{Bearing::plain}.potential(places)};
    const VectorXd on_mesh =
        ek::solve_stationary(ek::mesh_graph(mesh.points, mesh.faces), problem, options).values;
    const VectorXd on_points =
        ek::solve_stationary(ek::surface_graph(mesh.points), problem, options).values;
    const ek::Grid<double> grid{.shape = {side, side}, .spacing = {h, h}};
    problem.metric = ek::terrain_metric(grid, heights);
    const VectorXd on_grid = ek::solve_stationary(grid, problem, options).values;
    const Eigen::Array2d gaps((on_grid - on_mesh).cwiseAbs().mean(),
                              (on_points - on_mesh).cwiseAbs().mean());
    CAPTURE(side, gaps, coarser);
    CHECK((gaps < (coarser / 4).min(h / 10)).all());
    coarser = gaps;
  }
}

TEST_CASE("Derivatives on points and on a mesh are the differences of the grid's times") {
  const ek::StationaryOptions options{.order = ek::Order::high};
  const Mesh mesh = flat_square(41);
  const MatrixXd points = mesh.points.leftCols(2);
  const VectorXd change = 1 + (0.8 * (points * numbers({4, -3})).array().cos());
  const std::vector<Index> receivers{364, 1004, 1316, 1508};
  const Bearing bearing{Bearing::plain};
  const auto changed = [&](double by) {
    return bearing({.boundary = {340}, .potential = bearing.potential(points) + (by * change)});
  };
  const ek::Grid<double> grid{.shape = {41, 41}, .spacing = {0.025, 0.025}};
  const VectorXd rates = (ek::solve_stationary(grid, changed(0.01), options).values -
                          ek::solve_stationary(grid, changed(-0.01), options).values)(receivers) /
                         0.02;
  for (const auto& graph : {ek::knn_graph(points, 48), ek::mesh_graph(points, mesh.faces)}) {
    const auto solution = ek::solve_stationary(graph, changed(0), options);
    const VectorXd rows = ek::jacobian(graph, changed(0), solution, receivers) * change;
    CAPTURE(rows, rates);
    // A row lies within a fifth of a cell of its ray, and the change has a slope of up to 4.
    CHECK((rows.array() / rates.array() - 1).abs().maxCoeff() < 4 * 0.025 / 5);
  }
}

}  // namespace testing
