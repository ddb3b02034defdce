// The released interface: every public name, field and option, as a program would write them. A
// line here that stops compiling is a broken promise. The command's flags are in tests/cli, and the
// distributed domain is in tests/mpi.

#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/files.hpp"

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
  CHECK(folder.entries() == 9);
}

}  // namespace testing
