// What must hold for every builder alike.

#include "support/common.hpp"
#include "support/surfaces.hpp"

namespace testing {

namespace {

/// A lattice of 20 × 20 points, shaken and bent out of its plane.
MatrixXd rough_sheet() {
  MatrixXd points = Random(5).matrix(400, 3, -0.015, 0.015);
  points.leftCols(2) += lattice(20, 0.05);
  points.col(2) = 0.1 * (3 * points.col(0).array()).sin();
  return points;
}

/// The distances from point 0 of such a sheet, one column for each builder.
template <class Points>
MatrixXd sheet_distances(const Points& points, double unit = 1, const ek::EdgeFilter& filter = {}) {
  const double epsilon = ek::epsilon_for_neighbors(points, 20) * 1.001;
  const auto cloud = ek::kernel_cloud(points, epsilon, ek::Tent{}, {.filter = filter});
  MatrixXd distances(400, 5);
  distances << distances_on(ek::epsilon_graph(points, epsilon, ek::Tent{}, {.filter = filter})),
      ek::solve_stationary(cloud, {.boundary = {0}}).values,
      distances_on(ek::knn_graph(points, 12, {.filter = filter})),
      distances_on(ek::surface_graph(points, {.filter = filter})),
      distances_on(ek::mesh_graph(points, lattice_faces(20), {.filter = filter}));
  return distances / unit;
}

}  // namespace

TEST_CASE("Repeated points stay connected in every geometric builder") {
  const Index dimension = GENERATE(3, 30);
  const MatrixXd few = Random(1).matrix(12, dimension);
  for (const MatrixXd& points :
       {MatrixXd(few.replicate(70, 1)), MatrixXd(MatrixXd::Ones(840, dimension))}) {
    const VectorXd f = distances_on(ek::knn_graph(points, 5));
    CHECK(f.allFinite());
    CHECK(f.head(12) == f.tail(12));
    const VectorXd g = distances_on(ek::surface_graph(points.leftCols(3)));
    CHECK(g.allFinite());
    CHECK(g.head(12) == g.tail(12));
  }
}

TEST_CASE("No edge crosses a thin wall, given a filter") {
  const MatrixXd points = Random(1).matrix(1500, 2);
  const ek::EdgeFilter filter = [&](Index from, Index to) {
    return (points(from, 0) < 0.5) == (points(to, 0) < 0.5);
  };
  const auto same_side = ((points.col(0).array() < 0.5) == (points(0, 0) < 0.5)).eval();
  const auto check = [&](const auto& domain) {
    CHECK((ek::solve_stationary(domain, {.boundary = {0}}).values.array().isFinite() == same_side)
              .all());
    CHECK((same_side ||
           (ek::evolve(domain, {.boundary = {0}}, {.final_time = 20 * domain.stability_limit()})
                .values.array() > 19.99 * domain.stability_limit()))
              .all());
  };
  check(ek::epsilon_graph(points, 0.1, ek::Tent{}, {.filter = filter}));
  check(ek::kernel_cloud(points, 0.1, ek::Tent{}, {.filter = filter}));
  check(ek::knn_graph(points, 12, {.filter = filter}));
  check(ek::surface_graph(points, {.filter = filter}));

  const MatrixXd halves = sheet_distances(
      rough_sheet(), 1, [](Index from, Index to) { return from / 200 == to / 200; });
  CHECK(halves.topRows(200).allFinite());
  CHECK((halves.bottomRows(200).array() == inf).all());
}

TEST_CASE("A caller's length may depend on the direction") {
  const VectorXd line = VectorXd::LinSpaced(5, 0, 4);
  const ek::EdgeLength uphill = [](Index from, Index to, double length) {
    return to > from ? 3 * length : length;
  };
  for (const auto& graph : {ek::knn_graph(line, 2, {.length = uphill}),
                            ek::epsilon_graph(line, 2, ek::Tent{}, {.length = uphill})}) {
    CHECK_FALSE(graph.is_symmetric());
    CHECK(graph.stability_limit() == 1);
    CHECK(difference(distances_on(graph, 2), numbers({2, 1, 0, 3, 6})) < 1e-15);
  }
  check_refused(
      [&] { ek::knn_graph(line, 1, {.length = [](Index, Index, double) { return -1; }}); },
      {"length(", "is -1"});
}

TEST_CASE("Transposed, strided and row-major points give the same values as a dense copy") {
  const MatrixXd points = rough_sheet();
  const MatrixXd expected = sheet_distances(points);
  // One type of view stands for all layouts, as each type costs the compiler all the builders.
  using Strides = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
  using View = Eigen::Map<MatrixXd, 0, Strides>;
  VectorXd memory = VectorXd::Constant(2800, not_a_number);
  for (const Strides& strides : {Strides(2, 7), Strides(1, 3), Strides(900, 2)}) {
    View view(memory.data(), 400, 3, strides);
    view = points;
    CHECK(sheet_distances(view) == expected);
  }
  const MatrixXd columns = points.transpose();
  const auto graph = ek::epsilon_graph(columns.transpose().array() * 1, 0.1, ek::Tent{});
  CHECK(distances_on(graph) == distances_on(ek::epsilon_graph(points, 0.1, ek::Tent{})));

  const Eigen::SparseMatrix<double> uphill =
      MatrixXd(MatrixXd(ek::length_matrix(graph)).triangularView<Eigen::Upper>()).sparseView();
  const Eigen::SparseMatrix<double, Eigen::RowMajor> by_rows = uphill;
  CHECK(distances_on(ek::graph_from_lengths(by_rows)) ==
        distances_on(ek::graph_from_lengths(uphill)));
}

TEST_CASE(
    "Map coordinates and extreme units give the centered answer, scaled, from every builder") {
  const MatrixXd points = rough_sheet();
  const MatrixXd expected = sheet_distances(points);
  REQUIRE(expected.allFinite());
  CHECK(difference(sheet_distances(MatrixXd(points.array() + 5e6)), expected) < 1e-6);
  const Eigen::SparseMatrix<double> lengths = ek::length_matrix(ek::knn_graph(points, 12));
  for (const double unit : {1e-9, 1e9}) {
    CHECK(difference(sheet_distances(MatrixXd(points * unit), unit), expected) < 1e-12);
    const Eigen::SparseMatrix<double> scaled = lengths * unit;
    CHECK(difference(VectorXd(distances_on(ek::graph_from_lengths(scaled)) / unit),
                     expected.col(2)) < 1e-12);
  }
}

TEST_CASE("No builder stores more than its memory limit") {
  const MatrixXd points = Random(1).matrix(1000, 3);
  const auto check = [](const auto& build) {
    const auto edges = static_cast<std::uint64_t>(ek::degrees(build(1U << 30U)).sum());
    check_refused([&] { build((12 * edges) - 1); }, {"memory_limit"});
    CHECK(build(12 * edges * 3).size() == 1000);
  };
  check([&](std::uint64_t limit) { return ek::knn_graph(points, 10, {.memory_limit = limit}); });
  check([&](std::uint64_t limit) {
    return ek::surface_graph(points, {.neighbors = 5, .memory_limit = limit});
  });
  for (const Index neighbors : {0, 1}) {
    check([&](std::uint64_t limit) {
      return ek::image_graph({10, 10, 10}, points,
                             {.radius = 2, .neighbors = neighbors, .memory_limit = limit});
    });
  }
}

TEST_CASE("Copies of a point reach one another wherever a filter allows") {
  const MatrixXd points{{0, 0}, {0, 0}, {0, 0}, {1, 0}};
  const auto around =
      ek::surface_graph(points, {.filter = [](Index from, Index to) { return from + to != 1; }});
  CHECK(distances_on(around) == numbers({0, 0, 0, 1}));
  const auto onward = ek::surface_graph(points, {.filter = std::less<>()});
  CHECK(distances_on(onward, 1) == numbers({inf, 0, 0, 1}));
}

TEST_CASE("More than 2^31 nodes or edges are refused before memory is taken") {
  const auto endless = MatrixXd::Zero(Index{1} << 31, 3);
  check_refused([&] { ek::knn_graph(endless, 1); }, {"2147483648 rows"});
  check_refused([&] { ek::surface_graph(endless); }, {"2147483648 rows"});

  const MatrixXd points = Random(1).matrix(100'000, 3);
  check_refused([&] { ek::epsilon_graph(points, 2, ek::Tent{}); },
                {"memory_limit", "kernel_cloud"});
  check_refused([&] { ek::knn_graph(points, 30'000); }, {"k 30000", "6000000000 edges"});
  check_refused([&] { ek::surface_graph(points, {.neighbors = 30'000}); },
                {"neighbors 30000", "memory_limit"});
  check_refused([&] { ek::image_graph({250, 400}, points, {.radius = 90}); },
                {"radius 90", "memory_limit"});
}

}  // namespace testing
