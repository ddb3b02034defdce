#include "support/common.hpp"
#include "support/surfaces.hpp"

namespace testing {
namespace {

VectorXd distances_on(const ek::Graph<double>& graph, Index source = 0) {
  return ek::solve_stationary(graph, {.boundary = {source}}).values;
}

/// The surface of the unit cube, with its own four vertices for each face.
std::pair<MatrixXd, Eigen::MatrixXi> unwelded_cube() {
  MatrixXd vertices(24, 3);
  const Eigen::Matrix<double, 4, 2> square{{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  for (Index face = 0; face < 6; ++face) {
    vertices.block<4, 1>(4 * face, face % 3).setConstant(face < 3 ? 0 : 1);
    vertices.block<4, 1>(4 * face, (face + 1) % 3) = square.col(0);
    vertices.block<4, 1>(4 * face, (face + 2) % 3) = square.col(1);
  }
  return {vertices, Eigen::VectorXi::LinSpaced(24, 0, 23).reshaped(4, 6).transpose()};
}

}  // namespace

TEST_CASE("A kNN graph joins exactly the k nearest, in low and high dimensions") {
  const Index dimension = GENERATE(1, 3, 20, 100);
  MatrixXd points = Random(dimension).matrix(700, dimension);
  points.topRows(350) =
      (1e-5 * points.topRows(350)).array() + 1000;  // Beyond what `float` resolves.
  MatrixXd expected = MatrixXd::Zero(700, 700);
  for (Index u = 0; u < 700; ++u) {
    const VectorXd distances = (points.rowwise() - points.row(u)).rowwise().norm();
    VectorXd sorted = distances;
    std::sort(sorted.begin(), sorted.end());
    expected.col(u) = (distances.array() > 0 && distances.array() <= sorted[7])
                          .select(distances.cwiseInverse(), 0);
  }
  const auto graph = ek::knn_graph(points, 7);
  CHECK(graph.is_symmetric());
  CHECK(difference(MatrixXd(ek::weight_matrix(graph)), expected.cwiseMax(expected.transpose())) <
        1e-12);
}

TEST_CASE("Gaussian kNN weights are scaled by the radii of both ends") {
  const MatrixXd weights = ek::weight_matrix(
      ek::knn_graph(numbers({0, 1, 3}), 1, {.weights = ek::KnnWeights::gaussian}));
  CHECK(difference(weights, Eigen::Matrix3d{{0, std::exp(-4), 0},
                                            {std::exp(-4), 0, std::exp(-8)},
                                            {0, std::exp(-8), 0}}) < 1e-15);
  check_refused([] { ek::knn_graph(numbers({0, 1, 3}), 3); }, {"k is 3", "[1, 2]"});
}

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

TEST_CASE("Surface distances on a sphere hold up under uneven density and noise") {
  Random random(1);
  const auto error = [&](double skew, double noise, bool with_normals) {
    const MatrixXd sphere = sphere_points(random, 10'000, skew);
    const MatrixXd points = sphere + random.matrix(10'000, 3, -noise, noise);
    const VectorXd exact = (sphere * sphere.row(0).transpose()).array().min(1).acos();
    return relative_errors(distances_on(ek::surface_graph(
                               points, {.normals = with_normals ? 3 * sphere : MatrixXd()})),
                           exact)
        .mean();
  };
  CHECK(error(1, 0, false) < 0.0015);
  CHECK(error(1, 0, true) < 0.0015);
  CHECK(error(3, 0, false) < 0.0025);
  CHECK(error(1, 0.01, false) < 0.003);
  check_refused([] { ek::surface_graph(MatrixXd(MatrixXd::Zero(5, 4))); }, {"4 columns"});
  check_refused(
      [] { ek::surface_graph(MatrixXd(MatrixXd::Zero(5, 3)), {.normals = MatrixXd::Zero(4, 3)}); },
      {"normals is 4 x 3"});
}

TEST_CASE("Surface distances go around a tight fold and over a sharp edge") {
  MatrixXd flat = Random(1).matrix(10'000, 2, -1, 1);
  flat.row(0) << -0.7, 0;
  const VectorXd exact = (flat.rowwise() - flat.row(0)).rowwise().norm();
  const Eigen::ArrayXd s = flat.col(0);
  MatrixXd bent(10'000, 3);
  bent << s.max(0), flat.col(1), s.min(0);
  CHECK(relative_errors(distances_on(ek::surface_graph(bent)), exact).mean() < 0.003);

  // The sheets are 0.06 apart, and the 48 nearest points reach 0.08.
  const Eigen::ArrayXd angle = (s / 0.03).min(std::numbers::pi / 2).max(-std::numbers::pi / 2);
  bent << (s - (0.03 * angle)).abs() - (0.03 * angle.cos()), flat.col(1), 0.03 * angle.sin();
  CHECK(relative_errors(distances_on(ek::surface_graph(bent)), exact).mean() < 0.005);
}

TEST_CASE("Mesh distances cross faces in straight lines") {
  const auto [vertices, faces] = unwelded_cube();
  const VectorXd f = distances_on(ek::mesh_graph(vertices, faces));
  CHECK(difference(f, (vertices.rowwise().sum().array() == 3)
                          .select(std::sqrt(5), vertices.rowwise().norm())) < 1e-15);

  // An L-shaped polygon, whose first corner does not see all the others.
  const MatrixXd corner{{2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 0}};
  ek::Faces polygon;
  polygon.add({0, 1, 2, 3, 4, 5});
  CHECK_THAT(distances_on(ek::mesh_graph(corner, polygon))[3], WithinRel(1 + std::sqrt(2), 1e-15));
}

TEST_CASE("Degenerate faces and unused vertices change no distance on a mesh") {
  auto [vertices, quads] = unwelded_cube();
  const VectorXd expected = distances_on(ek::mesh_graph(vertices, quads));
  vertices.conservativeResize(26, 3);
  vertices.bottomRows(2) << 5, 5, 5, 0, 0.5, 0;
  ek::Faces faces = quads;
  for (const auto& face :
       std::vector<std::vector<Index>>{{0, 0, 1}, {2, 2, 2}, {0, 25, 1}, {0, 1, 2, 3}, {3}, {}}) {
    faces.add(face);
  }
  const VectorXd f = distances_on(ek::mesh_graph(vertices, faces));
  CHECK(difference(VectorXd(f.head(24)), expected) < 1e-15);
  CHECK(f.tail(2) == numbers({inf, 0.5}));
  faces.add({0, 1, 26});
  check_refused([&, &points = vertices] { ek::mesh_graph(points, faces); },
                {"face 12 names vertex 26", "[0, 26)"});
  check_refused([&points = vertices] { ek::mesh_graph(points, {}); }, {"faces has 0"});
}

TEST_CASE("Image weights fall with the difference of pixels or of patches") {
  const MatrixXd pixels{{0, 0}, {3, 4}, {0, 0}, {0, 0}};
  const MatrixXd local = ek::weight_matrix(ek::image_graph({2, 2}, pixels, {.contrast = 5}));
  CHECK(difference(VectorXd(local.col(0)), numbers({0, std::exp(-1), 1, std::sqrt(0.5)})) < 1e-15);

  // In stripes of period 4, the patch most like that at 10 is one period away.
  const VectorXd stripes = numbers({0, 1, 5, 2}).replicate(5, 1);
  const MatrixXd wide = ek::weight_matrix(
      ek::image_graph({20}, stripes, {.radius = 5, .patch_radius = 1, .neighbors = 2}));
  CHECK(wide(10, 6) == 0.25);
  CHECK(wide(10, 14) == 0.25);
  CHECK((wide.row(10).array() > 0).count() == 4);
  CHECK(ek::degrees(ek::image_graph({3, 3, 3}, VectorXd(VectorXd::Zero(27))))[13] == 26);
  check_refused([&] { ek::image_graph({3, 2}, pixels); }, {"6 pixels", "4 rows"});
  check_refused([&] { ek::image_graph({4}, pixels, {.radius = 0}); }, {"at least 1"});
}

TEST_CASE("A filter may part the repeated vertices of a seam") {
  const MatrixXd vertices{{0, 0}, {0, 1}, {-1, 0}, {0, 0}, {0, 1}, {1, 0}};
  const auto graph =
      ek::mesh_graph(vertices, Eigen::MatrixXi{{0, 1, 2}, {3, 4, 5}},
                     {.filter = [](Index from, Index to) { return from / 3 == to / 3; }});
  CHECK(difference(ek::solve_stationary(
                       graph, {.boundary = {2, 5}, .initial = numbers({0, 0, 0, 0, 0, 10})})
                       .values,
                   numbers({1, std::sqrt(2), 0, 11, 10 + std::sqrt(2), 10})) < 1e-14);
}

}  // namespace testing
