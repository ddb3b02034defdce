// What release 1.2.0 added to the interface. A line here that stops compiling is a broken promise.

#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/files.hpp"

#include <array>

namespace testing {

TEST_CASE("Interface: a solution remembers its options, and still binds to three names") {
  const auto graph = ek::knn_graph(MatrixXd(numbers({0, 1, 2})), 1);
  auto solution = ek::solve_stationary(graph, {.boundary = {0}}, {.paths = true, .p = 2});
  CHECK((solution.order == ek::Order::first && solution.p == 2));
  auto [values, nearest, predecessors] = ek::solve_stationary(graph, {.boundary = {0}});
  const auto [copied, no_sources, parents] = solution;
  auto& [own, sources, paths] = solution;
  static_assert(std::same_as<decltype(values), VectorXd> &&
                std::same_as<decltype(copied), const VectorXd>);
  own[2] = 7;
  CHECK((values[2] == 2 && copied[2] == 2 && solution.values[2] == 7 && parents == paths));
  CHECK(nearest.size() + predecessors.size() + no_sources.size() + sources.size() == 0);
}

TEST_CASE("Interface: many positions, the nearest place, and a check") {
  const ek::Problem<double> problem{.boundary = {0}};
  const auto check = [&](const auto& domain) {
    ek::check_problem(domain, problem);
    const auto solution = ek::solve_stationary(domain, problem);
    const std::vector<std::array<double, 1>> positions{{0.5}, {1.25}};
    CHECK(difference(ek::values_at(domain, problem, solution, positions, {.threads = 1}),
                     numbers({0.5, 1.25})) < 1e-9);
    CHECK(ek::trace_rays(domain, problem, solution, positions, {.threads = 1}).size() == 2);
    // A matrix of one row is still one position.
    CHECK_THAT(ek::value_at(domain, problem, solution, MatrixXd::Ones(1, 1)), WithinRel(1, 1e-12));
    const ek::NearestPlace place = ek::nearest_place(domain, {9.0});
    CHECK((place.position[0] == 2 && place.distance == 7 && place.node == 2));
  };
  ek::check_problem(3, problem);
  check(ek::Grid<double>{.shape = {3}});
  check(ek::knn_graph(MatrixXd(numbers({0, 1, 2})), 1));
}

TEST_CASE("Interface: open corners, and any cost by direction") {
  const ek::Grid<double> grid{.shape = {2, 2}};
  ek::Problem<double> problem{.boundary = {0}, .potential = numbers({1, inf, inf, 1})};
  const auto time = [&] {
    return ek::solve_stationary(grid, problem, {.order = ek::Order::high}).values[3];
  };
  CHECK((problem.corners == ek::Corners::closed && time() == inf));
  problem.corners = ek::Corners::open;
  problem.step_cost = [](Eigen::Index /*node*/, const auto& step) { return step.cwiseAbs().sum(); };
  CHECK(time() == 2);
  const ek::StepCost on_foot = ek::hiking_cost(grid, numbers({0, 0, 0, 0}));
  CHECK_THAT(on_foot(0, numbers({0, 1})), WithinRel(0.6 * std::exp(0.175), 1e-12));
}

TEST_CASE("Interface: the doubts of a scan, beside the three names of its result") {
  const auto chosen = ek::geodesic_graph(MatrixXd{{0, 0}, {3, 0}, {3, 4}, {0, 4}});
  CHECK(chosen.doubtful_edges() == 0);
  const auto& [graph, manifold, order] = chosen;
  CHECK((graph.size() == 4 && manifold == ek::Manifold::surface && order == ek::Order::high));
}

TEST_CASE("Interface: the other precision, lists of points, and labels in a vector") {
  const std::vector<std::array<float, 2>> points{{0, 0}, {0, 1}, {0, 5}, {0, 6}};
  const ek::Problem<double> problem{.boundary = {0}, .potential = numbers({1, 2, 1, 1})};
  const Eigen::VectorXf values = ek::solve_stationary(ek::knn_graph(points, 2), problem).values;
  CHECK(values[1] == 2);
  CHECK(ek::solve_stationary(ek::Grid<float>{.shape = {4}}, problem).values[1] == 2);
  CHECK(ek::classify(points, std::vector<int>{0, -1, -1, 1}, {.neighbors = 1}).labels ==
        Eigen::Vector4i(0, 0, 1, 1));
  const std::vector<std::vector<double>> ragged{{0, 0}, {1}};
  check_refused([&] { ek::knn_graph(ragged, 1); }, {"points[1] has 1"});
}

TEST_CASE("Interface: tetrahedra, and a medium by cell") {
  const MatrixXd corners{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const ek::TetrahedralGraphOptions options{.medium_by_cell = true, .threads = 1};
  const ek::Problem<double> problem{.boundary = {0}, .potential = numbers({2})};
  for (const auto& graph :
       {ek::tetrahedral_graph(corners, Eigen::RowVector4i(0, 1, 2, 3), options),
        ek::mesh_graph(corners, Eigen::RowVector3i(0, 1, 2), {.medium_by_cell = true})}) {
    const auto solution = ek::solve_stationary(graph, problem);
    CHECK(solution.values[1] == 2);
    CHECK(ek::sensitivity(graph, problem, solution, 1).potential.size() == 1);
  }
}

TEST_CASE("Interface: a torus, and neighbors that were found elsewhere") {
  const ek::Torus<double> circle{.periods = {1}};
  const MatrixXd points = numbers({0.1, 0.9});
  const ek::EpsilonOptions wrapped{.periods = ek::Region(circle).periods()};
  CHECK_THAT(ek::epsilon_for_neighbors(points, 1, ek::Tent{}, wrapped), WithinRel(0.2, 1e-12));
  const auto check = [](const auto& domain) {
    CHECK_THAT(ek::solve_stationary(domain, {.boundary = {0}}).values[1], WithinRel(0.2, 1e-12));
  };
  check(ek::epsilon_graph(points, 0.3, ek::InverseDistance{}, {.periods = {1}}));
  check(ek::kernel_cloud(points, 0.3, ek::InverseDistance{}, {.periods = {1}}));
  check(ek::knn_graph(points, 1, {.periods = {1}}));
  const ek::NeighborGraphOptions options{
      .weights = ek::KnnWeights::inverse_length, .filter = {}, .length = {}, .threads = 1};
  check(ek::graph_from_neighbors(Eigen::Vector2i(1, 0), numbers({0.2, 0.2}), options));
}

TEST_CASE("Interface: files of tetrahedra, beside the eight names of a Geometry") {
  const Scratch folder;
  const MatrixXd corners{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  ek::write_vtk(folder / "a", corners, numbers({0, 1, 1, 1}),
                {.name = "t", .tetrahedra = Eigen::RowVector4i(0, 1, 2, 3)});
  CHECK((ek::read_file(folder / "a").format() == ek::FileFormat::vtk &&
         ek::InputFile("$MeshFormat", "").format() == ek::FileFormat::gmsh));
  ek::Geometry mesh = ek::read_geometry(folder / "a");
  const std::map<std::string, ek::Matrix<double>>& arrays = mesh.point_data;
  CHECK((mesh.tetrahedra(0, 3) == 3 && arrays.at("t")(1) == 1 && mesh.cell_data.empty() &&
         mesh.passed_over.empty()));

  auto& [points, normals, faces, names, values, skipped, lines, missing] = mesh;
  static_assert(std::same_as<decltype(points), ek::Matrix<double>>);
  CHECK(&missing == &mesh.missing_points);
  const auto [a, b, c, d, e, f, g, h] =
      ek::Geometry{points, normals, faces, names, values, skipped, lines, missing};
  CHECK((a == corners && d.size() == 3));
}

TEST_CASE("Interface: a projection, and notes beside the five names of a Network") {
  const ek::Geometry scan{.projection = "EPSG:4326", .height_unit = 0.3048};
  CHECK((scan.projection == "EPSG:4326" && scan.height_unit < 1));
  const ek::Network network = ek::read_network(ek::InputFile("a b 2\n", "roads"));
  const auto& [lengths, names, columns, skipped, direction] = network;
  CHECK((&direction == &network.direction_column && network.notes.empty()));
  static_assert(std::same_as<decltype(network.notes), std::vector<std::string>>);
}

TEST_CASE("Interface: the grid that a table describes") {
  const ek::GridTableOptions options{.columns = {"a", "b"}, .periods = {{"a", 4}}, .infer = false};
  const ek::GridTable table = ek::read_grid_table(ek::Table("a,b\n0,5\n3,6\n2,7\n", "t"), options)
                                  .value_or(ek::GridTable());
  CHECK((table.grid.origin == std::vector<double>{2} && table.values == numbers({7, 6, 5})));
  CHECK((table.coordinate_names.at(0) == "a" && table.value_name == "b" && table.nodes.at(0) == 2));
}

TEST_CASE("Interface: a field and a problem in the other precision") {
  const ek::Problem<double> problem{.boundary = {0}, .potential = 2};
  const ek::Field<float> potential = problem.potential;
  const ek::Problem<float> single = problem;
  CHECK((potential[0] == 2 && single.potential[0] == 2 && single.boundary == problem.boundary));
}

TEST_CASE("Interface: a list of points serves wherever a matrix of them does") {
  const std::vector<std::array<double, 2>> points{{0, 0}, {3, 0}, {3, 4}, {0, 4}};
  const double epsilon = 2 * ek::epsilon_for_neighbors(points, 2);
  for (const auto& graph :
       {ek::epsilon_graph(points, epsilon), ek::mesh_graph(points, Eigen::RowVector4i(0, 1, 2, 3)),
        ek::surface_graph(points), ek::geodesic_graph(points).graph}) {
    CHECK(graph.size() == 4);
  }
  CHECK((ek::kernel_cloud(points, epsilon).size() == 4 && ek::nearest_node(points, {3, 1}) == 1 &&
         ek::data_depth(points, {.neighbors = 2}).values.size() == 4));
  CHECK(!ek::check_assumptions(points, epsilon, ek::Tent{}, {.boundary = {0}}).findings.empty());
  CHECK(ek::segment({3}, numbers({0, 5, 5}), std::vector<int>{0, -1, 1}, {.smoothing = 0})
            .labels.size() == 3);

  const Scratch folder;
  ek::write_ply(folder / "a.ply", points, numbers({0, 3, 5, 4}));
  ek::write_vtk(folder / "a.vtk", points, numbers({0, 3, 5, 4}));
  ek::write_vtk_paths(folder / "paths.vtk", points, {{0, 1}});
  CHECK(folder.entries() == 3);
}

}  // namespace testing
