// What release 1.1.0 added to the interface. A line here that stops compiling is a broken promise.

#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/files.hpp"

#include <sstream>

namespace testing {

TEST_CASE("Interface: a file of rays without a grid") {
  const Scratch folder;
  const MatrixXd points{{1, 2}, {3, 4}};
  ek::write_vtk_paths(folder / "rays.vtk", {points});
  CHECK(folder.entries() == 1);
}

TEST_CASE("Interface: streams, formats, whole files and colors") {
  const Scratch folder;
  const MatrixXd points{{7, 1, 2}, {8, 3, 4}};
  std::stringstream stream;
  ek::write_csv(stream, points, {"id", "x", "y"});
  const ek::InputFile input = ek::read_file(stream, "a pipe");
  const ek::Table table = ek::read_table(input, {});
  CHECK((input.format() == ek::FileFormat::table && table.name() == input.name &&
         table.is_bookkeeping("id") && !table.is_bookkeeping(1)));
  CHECK(ek::read_geometry(input, {}).points == points.rightCols(2));
  CHECK(ek::read_geometry(table, {.columns = {0}}).points == points.col(0));
  check_throws<ek::FileError>(
      [&] { ek::read_file(std::ifstream(folder / "none").ignore(), "none"); }, {"none"});

  ek::OutputFile(folder / "a").write("never committed");
  CHECK(folder.entries() == 0);
  ek::OutputFile output(folder / "a");
  output.write(input.bytes);
  output.commit();
  CHECK(ek::read_file(folder / "a").bytes == "id,x,y\n7,1,2\n8,3,4\n");

  ek::write_npy(folder / "b", points);
  ek::write_matrix_market(folder / "c", points.sparseView());
  CHECK(ek::read_npy(ek::read_file(folder / "b")).matrix() == points);
  CHECK(MatrixXd(ek::read_matrix_market(ek::read_file(folder / "c"))) == points);
  CHECK((ek::read_file(folder / "b").format() == ek::FileFormat::npy &&
         ek::read_file(folder / "c").format() == ek::FileFormat::matrix_market &&
         ek::InputFile("ply", "").format() == ek::FileFormat::ply &&
         ek::InputFile("", "d.obj").format() == ek::FileFormat::obj &&
         ek::InputFile("OFF", "").format() == ek::FileFormat::off));

  const ek::ColorMap colors(numbers({2, inf, 6}));
  CHECK((colors.low() == 2 && colors.high() == 6 && (colors(inf) == 0.75F).all()));
  CHECK(((255 * colors(4)).round() == Eigen::Array3f(0x21, 0x91, 0x8c)).all());
}

TEST_CASE("Interface: the choice of a graph, and high order among points") {
  const MatrixXd points{{0, 0}, {3, 0}, {3, 4}, {0, 4}};
  const ek::GeodesicGraph<double> chosen =
      ek::geodesic_graph(points, ek::GeodesicGraphOptions{.faces = {},
                                                          .normals = {},
                                                          .neighbors = 3,
                                                          .filter = {},
                                                          .memory_limit = 1000,
                                                          .threads = 1});
  CHECK((chosen.manifold == ek::Manifold::surface && chosen.order == ek::Order::high));
  CHECK((ek::geodesic_graph(points, {.faces = Eigen::RowVector4i(0, 1, 2, 3)}).manifold ==
             ek::Manifold::mesh &&
         ek::geodesic_graph(points.col(0)).manifold == ek::Manifold::curve &&
         ek::geodesic_graph(points.transpose()).manifold == ek::Manifold::volume));
  const ek::Problem<double> problem{.point_sources = {{.position = {1.5, 2}}}};
  const auto solution = ek::solve_stationary(chosen.graph, problem, {.order = ek::Order::high});
  CHECK(difference(solution.values, VectorXd::Constant(4, 2.5)) < 1e-12);
  CHECK(ek::trace_ray(chosen.graph, problem, solution, {3, 4}) == MatrixXd{{3, 4}, {1.5, 2}});
}

TEST_CASE("Interface: exact distances on a mesh, and welding") {
  const MatrixXd points{{0, 0}, {3, 0}, {0, 4}, {3, 0.01}, {0, 4.01}, {3, 4}};
  const Eigen::MatrixXi faces{{0, 1, 2}, {3, 5, 4}};
  const auto graph = ek::mesh_graph(points, faces, {.threads = 1, .weld = 0.1});
  CHECK_THAT(ek::solve_stationary(graph, {.boundary = {0}}, {.order = ek::Order::high}).values[5],
             WithinRel(5, 1e-12));
  CHECK_THAT(ek::value_at(graph, {.boundary = {0}}, ek::solve_stationary(graph, {.boundary = {0}}),
                          {0.3, 0.4}),
             WithinRel(0.5, 1e-12));
}

TEST_CASE("Interface: networks, maps, and tables that are written back") {
  const ek::InputFile list("from;to;km\na;b;2,5\n", "roads.csv");
  const ek::Network network = ek::read_network(
      list, ek::NetworkOptions{.directed = true, .columns = {"to", "from", "km"}, .table = {}});
  CHECK(MatrixXd(network.lengths) == MatrixXd{{0, 2.5}, {0, 0}});
  CHECK((network.names[0] == "b" && network.column_names[2] == "km" &&
         network.skipped_lines.empty() && network.direction_column.empty()));
  CHECK((list.format() == ek::FileFormat::edge_list && list.description() == "an edge list"));
  for (const auto& [name, format] : {std::pair("a.stl", ek::FileFormat::stl),
                                     {"a.las", ek::FileFormat::las},
                                     {"a.pcd", ek::FileFormat::pcd},
                                     {"a.gr", ek::FileFormat::dimacs}}) {
    CHECK(ek::InputFile("", name).format() == format);
  }
  CHECK(ek::InputFile("\x1f\x8b", "").format() == ek::FileFormat::foreign);

  const ek::InputFile map("ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 2\n7\n", "");
  const ek::Raster raster = ek::read_esri_ascii(map);
  CHECK((map.format() == ek::FileFormat::esri_ascii && raster.values[0] == 7 &&
         raster.grid.spacing[0] == 2));

  const ek::Geometry wire = ek::read_geometry(ek::InputFile("v 0 0 0\nv 1 0 0\nl 1 2\n", ""));
  CHECK((wire.lines.size() == 1 && wire.missing_points.empty()));

  const Scratch folder;
  ek::OutputFile output(folder / "a");
  output.write(ek::fill_cells({"x,k\n1,a\n2,\n", ""}, "k", {-1, 0}, {.delimiter = ','}));
  output.close();
  output.commit();
  CHECK(ek::read_file(folder / "a").bytes == "x,k\n1,a\n2,a\n");
}

TEST_CASE("Interface: a limit on the search for neighbors") {
  const MatrixXd points{{0}, {1}, {5}, {6}};
  CHECK(ek::knn_graph(points, 1, {.candidates = 2}).size() == 4);
  CHECK(ek::classify(points, Eigen::Vector4i(0, -1, -1, 1), {.neighbors = 1, .candidates = 2})
            .labels == Eigen::Vector4i(0, 0, 1, 1));
}

TEST_CASE("Interface: metrics and drifts") {
  const ek::Grid<double> grid{.shape = {2, 2}};
  const auto time = [&](const ek::MatrixField& metric, const ek::MatrixField& drift = {}) {
    return ek::solve_stationary(grid, {.boundary = {0}, .metric = metric, .drift = drift})
        .values[1];
  };
  CHECK_THAT(time(ek::directional_metric({0, 1}, 4, 1), {0, 1}), WithinRel(0.2, 1e-12));
  CHECK_THAT(time(ek::terrain_metric(grid, numbers({0, 4, 0, 4}), MatrixXd{{1, 0}, {0, 9}})),
             WithinRel(5, 1e-12));
  const ek::GlobeOptions options{.latitude_axis = 0, .longitude_axis = 1, .radius = 180};
  CHECK_THAT(time(ek::globe_metric(grid, options)), WithinRel(std::acos(-1), 1e-12));
  const ek::MatrixField wind = std::vector{1.0, 2.0};
  CHECK((!wind.empty() && wind.values().size() == 2));
}

TEST_CASE("Interface: derivatives") {
  const ek::Problem<double> problem{.boundary = {0}};
  const auto check = [&](const auto& domain) {
    const auto solution = ek::solve_stationary(domain, problem);
    const ek::Sensitivity<double> gradient =
        ek::sensitivity(domain, problem, solution, numbers({0, 0, 1}), {.threads = 1});
    CHECK(difference(gradient.potential, numbers({0, 1, 1})) < 1e-12);
    CHECK(difference(gradient.initial, numbers({1, 0, 0})) < 1e-12);
    CHECK_THAT(ek::jacobian(domain, problem, solution, {2}, {.threads = 1}).sum(),
               WithinRel(2, 1e-12));
    CHECK_THAT(ek::jacobian(domain, problem, solution, MatrixXd::Constant(1, 1, 1.25)).sum(),
               WithinRel(1.25, 1e-12));
  };
  check(ek::Grid<double>{.shape = {3}});
  check(ek::knn_graph(MatrixXd(numbers({0, 1, 2})), 1));
}

TEST_CASE("Interface: a value between the nodes of a grid") {
  const ek::Grid<double> grid{.shape = {3, 3}};
  const ek::Problem<double> problem{.point_sources = {{{0.5, 0.5}}}};
  CHECK(ek::value_at(grid, problem, ek::solve_stationary(grid, problem), {0.5, 0.5}) == 0);
}

TEST_CASE("Interface: progress") {
  static_assert(ek::StationaryOptions{.p = 2}.p == 2);  // It is a literal type, as in 1.0.0.
  int ends = 0;
  const ek::Progress told = [&](Index done, Index total) { ends += done == total ? 1 : 0; };
  const MatrixXd points = Random(1).matrix(60, 2);
  ek::surface_graph(points, {.progress = told});
  ek::geodesic_graph(points, {.progress = told});
  ek::solve_stationary(ek::knn_graph(points, 5, {.progress = told}), {.boundary = {0}},
                       {.progress = told});
  CHECK(ends == 4);
}

}  // namespace testing
