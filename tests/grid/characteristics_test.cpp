#include "support/grid_reference.hpp"

namespace testing {

TEST_CASE("Signed distance to an implicit circle converges at first and second order") {
  const auto error = [](Index side, ek::Order order) {
    const auto grid = unit_grid(side);
    const VectorXd radius = distances_from(grid, numbers({0.5, 0.48}));
    const VectorXd phi = 7 * (radius.array().square() - 0.09);
    const VectorXd miss =
        ek::signed_distance(grid, phi, {.order = order}).array() - (radius.array() - 0.3);
    return (radius.array() > 0.1).select(miss.cwiseAbs(), 0).maxCoeff();  // The center is a kink.
  };
  CHECK(std::log2(error(61, ek::Order::first) / error(241, ek::Order::first)) / 2 > 0.9);
  CHECK(std::log2(error(61, ek::Order::high) / error(241, ek::Order::high)) / 2 > 1.8);
  CHECK(error(241, ek::Order::high) < 0.05 / 240);
}

TEST_CASE("A zero level is located between nodes, and costs the potential") {
  const ek::Grid<double> line{.shape = {5}, .spacing = {2}};
  const auto problem = ek::zero_level_problem(line, numbers({-5, -1, 3, 7, 11}), {.potential = 10});
  CHECK(problem.boundary == std::vector<Index>{1, 2});
  CHECK(ek::solve_stationary(line, problem).values == numbers({25, 5, 15, 35, 55}));
  CHECK(ek::signed_distance(line, numbers({-3, 0, 9, 1, 1})) == numbers({-2, 0, 2, 4, 6}));
}

TEST_CASE("Distances are the same if the level function is steep or flat away from its zeros") {
  const ek::StationaryOptions options{.order = GENERATE(ek::Order::first, ek::Order::high)};
  const ek::Grid<double> line{.shape = {5}};
  for (const VectorXd& phi : {numbers({-1.5, -0.5, 0.5, 1000, 1000}), numbers({-9, -9, 9, 9, 9}),
                              numbers({-1e9, -0.5, 0.5, 2, 1e-9})}) {
    CHECK(difference(ek::signed_distance(line, phi, options),
                     numbers({-1.5, -0.5, 0.5, 1.5, 2.5})) < 1e-14);
  }
  for (const std::size_t dimension : {2U, 3U}) {
    const ek::Grid<double> grid{std::vector<Index>(dimension, 31)};
    const Eigen::ArrayXd exact =
        distances_from(grid, VectorXd::Constant(grid.dimension(), 15.2)).array() - 11;
    const VectorXd plain = ek::signed_distance(grid, exact, options);
    for (const Eigen::ArrayXd& phi : {Eigen::ArrayXd((exact.abs() > 1).select(1000 * exact, exact)),
                                      Eigen::ArrayXd(exact.min(1).max(-1))}) {
      CHECK((ek::signed_distance(grid, phi, options) - plain).cwiseAbs().maxCoeff() < 0.05);
    }
  }
}

TEST_CASE("Nearest sources are the Voronoi cells, up to a cell from their borders") {
  const auto grid = unit_grid(150);
  const MatrixXd sites = Random(3).matrix(6, 2);
  ek::Problem<double> problem;
  MatrixXd distances(grid.size(), 6);
  for (Index k = 0; k < 6; ++k) {
    problem.point_sources.push_back({sites.row(k)});
    distances.col(k) = distances_from(grid, sites.row(k));
  }
  const auto solution = ek::solve_stationary(
      grid, problem,
      {.order = GENERATE(ek::Order::first, ek::Order::high), .nearest_source = true});
  double detour = 0;
  for (Index u = 0; u < grid.size(); ++u) {
    detour =
        std::max(detour, distances(u, solution.nearest_source[u]) - distances.row(u).minCoeff());
  }
  CHECK(detour < 2 * grid.spacing[0]);  // A step across a border changes both distances.

  const ek::Grid<double> line{.shape = {6}};
  CHECK(ek::solve_stationary(line,
                             {.boundary = {3, 0, 0}, .potential = numbers({1, 0, 5, 1, inf, 1})},
                             {.nearest_source = true})
            .nearest_source == numbers({1, 1, 1, 0, -1, -1}).cast<Index>());
}

TEST_CASE("An extended value is constant along the normals of a circle") {
  const auto error = [](Index side) {
    const auto grid = unit_grid(side);
    const VectorXd radius = distances_from(grid, numbers({0.5, 0.5}));
    const VectorXd cosine = grid.sample([](const VectorXd& x) { return x[0] - 0.5; }).array() /
                            (radius.array() + 1e-300);
    const auto problem = ek::zero_level_problem(grid, radius.array() - 0.25);
    const VectorXd g = ek::extend_from_sources(grid, problem, ek::solve_stationary(grid, problem),
                                               cosine(problem.boundary));
    return (radius.array() > 0.1).select((g - cosine).cwiseAbs(), 0).maxCoeff();
  };
  CHECK(error(201) < 0.03);
  CHECK(error(201) < 0.6 * error(101));
  const ek::Grid<double> line{.shape = {3}};
  check_refused(
      [&] { ek::extend_from_sources(line, {}, ek::solve_stationary(line, {}), numbers({1})); },
      {"0 sources"});
}

}  // namespace testing
