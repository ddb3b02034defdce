// The released interface: every public name, field and option, as a program would write them. A
// line here that stops compiling is a broken promise. The command's flags are in tests/cli, and the
// distributed domain is in tests/mpi.

#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/files.hpp"

#include <sstream>

namespace testing {

static_assert(ek::Real<float> && !ek::Real<int>);
static_assert(ek::RealMatrix<Eigen::ArrayX3f> && !ek::RealMatrix<Eigen::MatrixXi> &&
              !ek::RealMatrix<std::vector<double>>);
static_assert(ek::RealSparseMatrix<Eigen::SparseMatrix<float>> && !ek::RealSparseMatrix<MatrixXd>);
static_assert(ek::Kernel<ek::Tent> && !ek::Kernel<ek::SpaceFunction>);
static_assert(ek::NonlocalDomain<ek::KernelCloud<float>> && !ek::NonlocalDomain<ek::Grid<float>>);
static_assert(ek::Shape<ek::Region>);
static_assert(std::derived_from<ek::InvalidArgument, std::invalid_argument> &&
              std::derived_from<ek::FileError, std::runtime_error>);

TEST_CASE("Interface: all three domains take the same problem and verbs") {
  const ek::Vector<double> line = numbers({0, 1, 2});
  const ek::Problem<double> problem{
      .boundary = {0}, .potential = ek::Field<double>(1), .initial = 0, .point_sources = {}};
  CHECK((problem.potential.is_constant() && problem.potential[2] == problem.potential.values()[0]));
  const ek::Observer<double> observer = [](double time, const VectorXd&) {
    return time < 99 ? ek::Control::proceed : ek::Control::stop;
  };
  const auto check = [&](const auto& domain) {
    const ek::EvolveOptions<double> options{.final_time = 90,
                                            .time_step = domain.stability_limit(),
                                            .scheme = ek::Scheme::forward_euler,
                                            .order = ek::Order::first,
                                            .snapshot_times = {0},
                                            .steady_tolerance = 1e-13,
                                            .observer = observer,
                                            .progress = ek::Progress(),
                                            .max_steps = 999,
                                            .threads = 1};
    const ek::Evolution<double> run =
        ek::evolve(domain, problem, ek::evolve(domain, problem, {.final_time = 0}), options);
    const ek::Snapshot<double>& first = run.snapshots.at(0);
    CHECK((run.status == ek::Status::steady &&
           run.time == static_cast<double>(run.steps) * run.time_step && first.time == 0 &&
           first.values.isZero()));
    CHECK(difference(run.values, line) < 1e-12);

    const ek::StationarySolution<double> rest =
        ek::solve_stationary(domain, problem,
                             ek::StationaryOptions{.order = ek::Order::first,
                                                   .max_distance = 9,
                                                   .targets = {2},
                                                   .nearest_source = true,
                                                   .paths = false,
                                                   .p = inf,
                                                   .threads = 1});
    CHECK((rest.values == line && rest.nearest_source.isZero() && rest.predecessors.size() == 0 &&
           domain.size() == ek::Index{3}));
    CHECK(ek::distance_table(domain, problem) == ek::Matrix<double>(line.transpose()));
    CHECK(ek::upwind_gradient_norm(domain, line, ek::ThreadOptions{.threads = 1}) ==
          numbers({0, 1, 1}));
    CHECK(ek::upwind_gradient_norm(domain, numbers({0, inf, inf})) == numbers({0, inf, 0}));
    CHECK(ek::stationary_residual(domain, problem, 2 * line) == numbers({0, 1, 1}));
  };
  check(ek::epsilon_graph(line, 2, ek::Tent{},
                          ek::EpsilonGraphOptions{.filter = ek::EdgeFilter(),
                                                  .length = ek::EdgeLength(),
                                                  .memory_limit = 999,
                                                  .threads = 1}));
  check(ek::kernel_cloud(line, 2, ek::Tent{}, ek::KernelCloudOptions{.filter = {}, .threads = 1}));
  check(ek::Grid<double>{.shape = {3}, .spacing = {1}, .origin = {0}, .periodic = {false}});
  CHECK(std::array{ek::Status::finished, ek::Status::stopped, ek::Status::step_limit}.front() ==
        ek::Evolution<double>().status);
}

TEST_CASE("Interface: kernels, builders, and what works on a graph") {
  const ek::KernelConstants constants = ek::CustomKernel(ek::Indicator{}, 1).constants();
  CHECK(numbers({constants.radius, constants.normalization, constants.maximum,
                 constants.core_radius, constants.core_value, constants.lipschitz}) ==
        numbers({1, 1, 1, 0.5, 1, 0}));
  CHECK(ek::scaled_kernel(ek::Gaussian{.sigma = 0.5}, 1, 2) +
            ek::stability_limit(ek::InverseDistance{.delta = 0.5}, 1) ==
        0.5);

  const MatrixXd corners{{0, 0}, {3, 0}, {0, 4}};
  ek::Faces faces;
  faces.add({0, 1, 2});
  CHECK(
      (faces.size() == 1 && faces[0].size() == faces.corners.size() && faces.offsets.back() == 3));
  const ek::Graph<double> graph = ek::mesh_graph(
      corners, faces, ek::MeshGraphOptions{.angle = 0.1, .filter = {}, .length = {}, .threads = 1});
  for (const auto& same :
       {ek::knn_graph(corners, 2,
                      ek::KnnGraphOptions{.weights = ek::KnnWeights::inverse_length,
                                          .filter = {},
                                          .length = {},
                                          .memory_limit = 999,
                                          .threads = 1}),
        ek::surface_graph(corners, ek::SurfaceGraphOptions{.normals = {},
                                                           .neighbors = 2,
                                                           .filter = {},
                                                           .length = {},
                                                           .memory_limit = 999,
                                                           .threads = 1}),
        ek::graph_from_weights(ek::weight_matrix(graph)),
        ek::graph_from_lengths(ek::length_matrix<std::int64_t>(graph))}) {
    CHECK(difference(ek::solve_stationary(same, {.boundary = {1}}).values, numbers({3, 0, 5})) <
          1e-15);
  }
  const ek::Components components = ek::connected_components(graph);
  CHECK((components.count == 1 && components.labels.isZero() && graph.is_symmetric() &&
         ek::degrees(graph).sum() == 6 && ek::epsilon_for_neighbors(corners, 2, ek::Tent{}) == 5 &&
         ek::nearest_node(corners, {3, 1}) == 1));

  ek::StationarySolver<double> solver(graph, 1);
  const ek::Reached<double> reached = solver.solve({0});
  CHECK(
      (solver.value(reached.nodes.back()) == reached.values.back() &&
       solver.shortest_path(2) ==
           ek::shortest_path(ek::solve_stationary(graph, {.boundary = {0}}, {.paths = true}), 2)));
  const ek::FarthestPoints<double> far =
      ek::farthest_points(graph, 2, ek::FarthestPointOptions<double>{.first = 1, .potential = 2});
  CHECK((far.nodes.back() == 2 && far.values[2] == 0));

  const Eigen::Vector3i labels(0, -1, 1);
  const ek::Classification<double> classes =
      ek::classify(corners, labels,
                   ek::ClassifyOptions{.class_priors = ek::Numbers(),
                                       .neighbors = 2,
                                       .p = 2,
                                       .density_exponent = 0,
                                       .rounds = 1,
                                       .threads = 1});
  CHECK((classes.labels[1] == 0 && classes.scores.cols() == 2 &&
         ek::KnnGraphOptions().weights != ek::KnnWeights::gaussian));
  const ek::ImageGraphOptions image{.radius = 1,
                                    .patch_radius = 0,
                                    .neighbors = 0,
                                    .contrast = 1,
                                    .memory_limit = 999,
                                    .threads = 1};
  CHECK((ek::segment({3}, numbers({0, 5, 5}), labels,
                     ek::SegmentOptions{.smoothing = 0, .graph = image})
                 .labels[1] == 1 &&
         ek::image_graph({3}, corners, image).size() == 3));
  const ek::Depth<double> depth = ek::data_depth(
      corners, ek::DepthOptions{.neighbors = 2, .density_exponent = 0, .threads = 1});
  CHECK((depth.median == 0 && depth.values[0] == 1));
}

TEST_CASE("Interface: what works on a grid") {
  const ek::Grid<double> grid{.shape = {4}};
  const ek::Position middle{1.5};
  const ek::Problem<double> problem{
      .point_sources = {ek::PointSource{.position = middle, .value = 0}}};
  const auto solution = ek::solve_stationary(grid, problem, {.order = ek::Order::high});
  const VectorXd phi = grid.sample([](const VectorXd& x) { return x[0] - 1.5; });
  CHECK(
      (grid.dimension() == 1 && grid.node(grid.indices(2)) == grid.nearest_node(grid.position(2))));
  CHECK(ek::signed_distance(grid, phi) == phi);
  CHECK(ek::zero_level_problem(
            grid, phi, ek::ZeroLevelOptions<double>{.potential = 1, .order = ek::Order::high})
            .boundary.back() == ek::nodes_outside(grid, phi).front());
  CHECK_THAT(ek::interpolate(grid, solution.values, ek::trace_ray(grid, problem, solution, {3}))[0],
             WithinRel(1.5, 1e-12));
  CHECK(ek::interpolate(grid, phi, middle) == 0);
  CHECK(ek::extend_from_sources(grid, problem, solution, {7}).isConstant(7));
}

TEST_CASE("Interface: random graphs and analysis") {
  const ek::Region line = ek::Box<double>{.lower = numbers({-1}), .upper = numbers({1})};
  const ek::Region ring =
      ek::Annulus<double>{.center = numbers({0}), .inner_radius = 0.5, .outer_radius = 1};
  CHECK((ring.dimension() == 1 && ring.signed_distance(line.bounds().upper) == 0));
  const ek::SampleOptions sampling{
      .nu = 0.5,
      .tau = {},
      .epsilon = {},
      .density = ek::Density{.function = {}, .upper_bound = 1, .lower_bound = 0},
      .boundary_distance = line.boundary_distance(),
      .interior_distance = {},
      .seed = 1,
      .threads = 1};
  const ek::Sample<double> sample = ek::sample_graph(
      ek::Ball<double>{.center = numbers({0}), .radius = 1}, 2000, ek::Tent{}, sampling);
  const ek::ContinuumProblem problem = ek::distance_problem(
      line.boundary_distance(),
      ek::DistanceProblemOptions{.potential = 1, .potential_slope = 0, .initial_slope = 0});
  const ek::SpaceTimeFunction solution =
      ek::constant_potential_problem(1, problem.initial, numbers({-1, 1})).solution;
  const ek::GridReference reference =
      ek::grid_reference(line, {.potential = 1, .initial = problem.initial, .solution = {}},
                         ek::GridReferenceOptions{
                             .final_time = 1, .nodes = 200, .boundary_distance = {}, .threads = 1});
  CHECK(std::abs(reference.solution(numbers({0.5}), 1) - solution(numbers({0.5}), 1)) <=
        reference.error_estimate);
  CHECK_THAT(ek::sup_error(sample.points, VectorXd(VectorXd::Zero(2000)), problem.solution,
                           sample.band, {.threads = 1}),
             WithinRel(sample.band, 1e-12));

  const ek::AssumptionReport report = ek::check_assumptions(
      sample.points, sample.epsilon, ek::Tent{}, ek::discretize(problem, sample),
      ek::AssumptionOptions{
          .nu = 0.5, .time_step = 1, .shape = line, .boundary_distance = {}, .threads = 1});
  const ek::Finding& step = report.finding("stability");
  CHECK((!report.passed() && !sample.boundary.empty() &&
         report.findings[0].verdict == ek::Verdict::holds &&
         step.verdict != ek::Verdict::not_checked));
  CHECK((step.verdict == ek::Verdict::fails && step.measured > step.limit && !step.is_estimate &&
         step.name.size() < (step.description + step.advice).size()));

  const ek::Study study =
      ek::convergence_study(line, ek::Tent{}, problem,
                            ek::StudyOptions{.label = "line",
                                             .sizes = {500, 2000},
                                             .repeats = 1,
                                             .final_time = 0.5,
                                             .time_step = {},
                                             .scheme = ek::Scheme::backward_euler,
                                             .scale = ek::StudyScale::epsilon,
                                             .sampling = sampling,
                                             .progress = {}});
  const ek::Measurement& last = study.measurements.back();
  const ek::OrderFit fit = ek::fit_order(numbers({study.measurements[0].scale, last.scale}),
                                         numbers({study.measurements[0].error, last.error}));
  CHECK((fit.order == study.fit().order && fit.low < fit.high && fit.constant > 0 &&
         last.nodes == 2000 && last.seed == 2 && last.time_step < last.epsilon));
  CHECK((study.label == "line" && study.scale_name == "epsilon" && study.proved_order == 0.5 &&
         study.reference_error == 0 && ek::StudyOptions().scale == ek::StudyScale::nodes));
  CHECK(ek::to_csv({study}).size() < ek::to_svg({study}).size());
}

TEST_CASE("Interface: files") {
  const Scratch folder;
  const MatrixXd points{{1, 2}, {3, 4}};
  ek::write_csv(folder / "a.csv", points, {"x", "y"});
  const ek::TableOptions dialect{.delimiter = ',', .decimal = '.', .header = true};
  const ek::Geometry read = ek::read_geometry(
      folder / "a.csv",
      ek::GeometryOptions{.columns = {ek::Column("x")}, .values = {1}, .table = dialect});
  const ek::Table table = ek::read_table(folder / "a.csv", dialect);
  CHECK((read.points == points.col(0) && read.values == table.numbers("y") &&
         read.normals.size() + read.faces.size() == 0 &&
         read.skipped_lines == table.skipped_lines()));
  CHECK((table.rows() == table.columns() && table.is_numeric(table.find("y")) &&
         table.cells(0)[0] == "1" && table.names()[0] == read.coordinate_names[0]));
  CHECK_THROWS_AS(ek::Table("", "empty", dialect), ek::FileError);

  ek::write_npy(folder / "a.npy", points, {2, 2});
  const ek::NdArray<double> array = ek::read_npy(folder / "a.npy");
  CHECK((array.matrix() == ek::read_npy_slice(folder / "a.npy", 0, 1) && array.shape[0] == 2 &&
         array.values[1] == 2));
  ek::write_matrix_market(folder / "a.mtx", points.sparseView());
  CHECK(MatrixXd(ek::read_matrix_market(folder / "a.mtx")) == points);
  ek::write_ply(folder / "a.ply", points, read.values, {.name = "speed", .faces = read.faces});
  ek::write_vtk(folder / "a.vtk", points, read.values, ek::WriteOptions{.name = "y", .faces = {}});
  ek::write_vtk_series(folder / "a.vtk.series", points,
                       std::vector<ek::Snapshot<double>>{{.time = 0, .values = read.values}});
  ek::write_vtk_paths(folder / "paths.vtk", points, {{0, 1}});
  ek::write_vtk_paths(folder / "rays.vtk", ek::Grid<double>{.shape = {5, 5}}, {points});
  ek::write_vtk_paths(folder / "rays.vtk", {points});
  CHECK(folder.entries() == 9);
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
  const ek::DataArrays& arrays = mesh.point_data;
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
  CHECK((&direction == &network.direction_column && network.notes == std::vector<std::string>{}));
}

TEST_CASE("Interface: the grid that a table describes") {
  const ek::GridTableOptions options{.columns = {"a", "b"}, .periods = {{"a", 4}}, .infer = false};
  const ek::GridTable table = ek::read_grid_table(ek::Table("a,b\n0,5\n3,6\n2,7\n", "t"), options)
                                  .value_or(ek::GridTable());
  CHECK((table.grid.origin == std::vector<double>{2} && table.values == numbers({7, 6, 5})));
  CHECK((table.coordinate_names.at(0) == "a" && table.value_name == "b" && table.nodes.at(0) == 2));
}

}  // namespace testing
