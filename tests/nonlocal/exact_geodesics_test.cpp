#include "support/common.hpp"
#include "support/files.hpp"
#include "support/meshes.hpp"
#include "support/real_data.hpp"

#include <Eigen/Geometry>

namespace testing {
namespace {

const ek::StationaryOptions on_faces{.order = ek::Order::high};

VectorXd exact_on(const Mesh& mesh, const ek::Problem<double>& problem = {.boundary = {0}}) {
  return ek::solve_stationary(ek::mesh_graph(mesh.points, mesh.faces), problem, on_faces).values;
}

double polyline_length(const ek::Matrix<double>& ray) {
  const Index steps = ray.rows() - 1;
  return (ray.bottomRows(steps) - ray.topRows(steps)).rowwise().norm().sum();
}

/// How far a point is from the nearest triangle that it lies over.
double height_over(const Mesh& mesh, const Eigen::Vector3d& point) {
  double least = inf;
  for (Index face = 0; face < mesh.faces.size(); ++face) {
    const Eigen::Matrix3d corners = mesh.points(mesh.faces[face], Eigen::indexing::all).transpose();
    Eigen::Matrix3d frame = corners.colwise() - corners.col(0);
    frame.col(0) = frame.col(1).cross(frame.col(2)).normalized();
    const Eigen::Vector3d local = frame.inverse() * (point - corners.col(0));
    if (local.tail<2>().minCoeff() > -1e-9 && local.tail<2>().sum() < 1 + 1e-9) {
      least = std::min(least, std::abs(local[0]));
    }
  }
  return least;
}

}  // namespace

TEST_CASE("Exact distances on a prism are straight lines once it is unrolled") {
  for (const auto& [facets, rings] : {std::pair(3, 2), {7, 9}, {2000, 2}, {200, 20}}) {
    const auto [mesh, unrolled] = prism(facets, rings);
    CHECK(difference(exact_on(mesh), unrolled) < 1e-10);
  }
  const auto [mesh, unrolled] = prism(12, 4);
  const auto narrow = ek::mesh_graph(Eigen::MatrixXf(mesh.points.cast<float>()), mesh.faces);
  CHECK(difference(ek::solve_stationary(narrow, {.boundary = {0}}, on_faces).values, unrolled) <
        1e-6);
}

TEST_CASE("Exact distances on the bunny and on spot are those of geometry-central") {
  const auto folder = data_folder();
  if (folder.empty()) {
    return;
  }
  for (const char* file : {"bunny.ply", "spot.obj"}) {
    const Scan scan(folder / "clouds" / file);
    const Index n = scan.points.rows();
    const auto table = ek::distance_table(ek::mesh_graph(scan.points, scan.faces),
                                          {.boundary = {0, n / 3, 2 * n / 3}}, on_faces);
    CHECK((table - scan.exact).cwiseAbs().maxCoeff() < 1e-10 * scan.exact.maxCoeff());
  }
}

TEST_CASE("On a flat mesh each vertex takes the best straight line from sources anywhere") {
  const Mesh mesh = flat_square(25, GENERATE(0.0, 0.24));
  const auto graph = ek::mesh_graph(mesh.points, mesh.faces);
  Random random(3);
  ek::Problem<double> problem{.boundary = {300}, .potential = 2, .initial = -0.1};
  MatrixXd each(graph.size(), 7);
  each.col(0) = 2 * straight_from(mesh.points, mesh.points.row(300)).array() - 0.1;
  for (Index k = 1; k < each.cols(); ++k) {
    // The first lies on an edge of the rim.
    const Eigen::Vector3d place(k == 1 ? 0 : random.uniform(), random.uniform(), 0);
    problem.point_sources.push_back({place, random.uniform(0, 0.3)});
    each.col(k) =
        2 * straight_from(mesh.points, place).array() + problem.point_sources.back().value;
  }
  const VectorXd best = each.rowwise().minCoeff();
  const auto solution =
      ek::solve_stationary(graph, problem, {.order = ek::Order::high, .nearest_source = true});
  CHECK(difference(solution.values, best) < 1e-12);
  VectorXd by_source(graph.size());
  for (Index v = 0; v < graph.size(); ++v) {
    by_source[v] = each(v, solution.nearest_source[v]);
  }
  CHECK(difference(by_source, best) < 1e-12);
  CHECK(relative_errors(ek::solve_stationary(graph, problem).values, best).maxCoeff() < 0.01);
}

TEST_CASE("Exact distances bend around a hole, and fork where three faces meet") {
  // A ring of four quadrilaterals around the square [1, 2]².
  const Mesh ring{MatrixXd{{0, 0}, {3, 0}, {3, 3}, {0, 3}, {1, 1}, {2, 1}, {2, 2}, {1, 2}},
                  Eigen::MatrixXi{{0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}};
  const double root = std::sqrt(5);
  CHECK(difference(exact_on(ring), numbers({0, 3, 2 * root, 3, std::numbers::sqrt2, root, root + 1,
                                            root})) < 1e-14);

  // Three pages on the spine from vertex 1 to vertex 2, and a triangle that touches the last.
  const Mesh book{
      MatrixXd{{1, 0, 1}, {0, 0, 0}, {0, 0, 9}, {0, 2, 5}, {-3, 0, 4}, {-4, 0, 4}, {-4, 1, 4}},
      Eigen::MatrixXi{{0, 1, 2}, {1, 2, 3}, {2, 1, 4}, {4, 5, 6}}};
  CHECK(difference(VectorXd(exact_on(book).tail(4)), numbers({5, 5, 6, 5 + std::numbers::sqrt2})) <
        1e-14);
}

TEST_CASE("Faces with no area, and unused vertices, change no exact distance") {
  auto [mesh, unrolled] = prism(9, 3);
  mesh.points.conservativeResize(29, 3);
  mesh.points.bottomRows(2) << 5, 5, 5, 1, 0, 0.25;
  for (const auto& face : std::vector<std::vector<Index>>{
           {0, 0, 1}, {2, 2, 2}, {0, 28, 1}, {0, 1, 2}, {0, 3, 4}, {4, 3, 0}, {3}, {}}) {
    mesh.faces.add(face);
  }
  const VectorXd f = exact_on(mesh);
  CHECK(difference(VectorXd(f.head(27)), unrolled) < 1e-12);
  CHECK(difference(VectorXd(f.tail(2)), numbers({inf, 0.25})) < 1e-12);
}

TEST_CASE("Exact distances are symmetric among saddles, and a cut-off changes none that it keeps") {
  const Mesh mesh = torus(40, 17, 0.3);
  const auto graph = ek::mesh_graph(mesh.points, mesh.faces);
  const std::vector<Index> nodes{0, 77, 345, 502, 679};
  const auto table =
      ek::distance_table(graph, {.boundary = nodes}, {.order = ek::Order::high, .targets = nodes});
  CHECK(difference(MatrixXd(table), table.transpose()) < 1e-12);

  const VectorXd whole = exact_on(mesh);
  CHECK((distances_on(graph) - whole).minCoeff() > -1e-12);
  const auto cut = [&](const ek::StationaryOptions& options) {
    return ek::solve_stationary(graph, {.boundary = {0}}, options).values;
  };
  CHECK(cut({.order = ek::Order::high, .max_distance = 1.5}) ==
        VectorXd((whole.array() <= 1.5).select(whole, inf)));
  CHECK(cut({.order = ek::Order::high, .targets = {77}}) ==
        VectorXd((whole.array() <= whole[77]).select(whole, inf)));
}

TEST_CASE("A ray on a mesh lies on the faces, and is as long as the distance") {
  const Mesh mesh = torus(24, 11, 0.3);
  const auto graph = ek::mesh_graph(mesh.points, mesh.faces);
  const Eigen::Vector3d source = mesh.points(mesh.faces[40], Eigen::indexing::all).colwise().mean();
  const ek::Problem<double> problem{.point_sources = {{source}}};
  const auto solution =
      ek::solve_stationary(graph, problem, {.order = ek::Order::high, .paths = true});
  for (Index v = 0; v < graph.size(); v += 29) {
    const auto ray = ek::trace_ray(graph, problem, solution, mesh.points.row(v));
    CHECK_THAT(polyline_length(ray), WithinRel(solution.values[v], 1e-9));
    CHECK((ray.row(0) - mesh.points.row(v)).norm() +
              (ray.bottomRows(1).transpose() - source).norm() <
          1e-12);
    for (Index k = 1; k < ray.rows(); ++k) {
      CHECK(height_over(mesh, (ray.row(k - 1) + ray.row(k)) / 2) < 1e-12);
    }
    CHECK(solution.values[ek::shortest_path(solution, v).back()] < 0.4);
  }
  check_refused([&] { ek::trace_ray(graph, problem, solution, {0, 0, 0}); }, {"from the mesh"});
}

TEST_CASE("The value between nodes is exact on a mesh, and close among its points") {
  const Mesh mesh = flat_square(30, 0.24);
  const Eigen::Vector3d source(0.31, 0.42, 0);
  const ek::Problem<double> problem{.potential = 2, .point_sources = {{source, 1}}};
  for (const auto& [graph, tolerance] : {std::pair(ek::mesh_graph(mesh.points, mesh.faces), 1e-12),
                                         {ek::knn_graph(mesh.points, 24), 2e-3}}) {
    const auto solution = ek::solve_stationary(graph, problem, on_faces);
    for (const Eigen::Vector3d& place :
         {Eigen::Vector3d(0.311, 0.42, 0), {0.9, 0.77, 0}, {1, 1, 0}}) {
      CHECK_THAT(ek::value_at(graph, problem, solution, place),
                 WithinRel(1 + (2 * (place - source).norm()), tolerance));
    }
  }
}

TEST_CASE("In a linear speed, high order on a mesh converges to the arcs of circles") {
  std::vector<double> errors;
  for (const Index side : {15, 60}) {
    const Mesh mesh = flat_square(side, 0.24);
    const Eigen::ArrayXd speed = 1 + mesh.points.col(1).array();
    const Eigen::ArrayXd exact =
        (1 + (mesh.points.rowwise().squaredNorm().array() / (2 * speed))).acosh();
    const VectorXd f = exact_on(mesh, {.boundary = {0}, .potential = VectorXd(speed.inverse())});
    errors.push_back(relative_errors(f, exact).mean());
  }
  CHECK(errors[1] < std::min(errors[0] / 4, 1e-4));
}

TEST_CASE("On a mesh a costly band is paid in full, and a ring of obstacles is closed") {
  const Mesh mesh = flat_square(41);
  VectorXd potential = VectorXd::Ones(41 * 41);
  potential.segment(19 * 41, 2 * 41).setConstant(19);
  // P is linear between the rows, so the band is worth two of them.
  CHECK_THAT(exact_on(mesh, {.boundary = {20}, .potential = potential})[(40 * 41) + 20],
             WithinRel(1 + (2 * 18.0 / 40), 1e-6));

  const Eigen::ArrayXd ring =
      (40 * mesh.points.leftCols(2).array() - 20).abs().rowwise().maxCoeff().round();
  for (const double slope : {0, 1}) {
    potential = (ring == 9).select(inf, 1 + (slope * mesh.points.col(0).array()));
    const VectorXd f = exact_on(mesh, {.boundary = {0}, .potential = potential});
    CHECK((f.array().isFinite() == (ring > 9)).all());
  }
}

TEST_CASE("A mesh refuses what its faces cannot honor") {
  const Mesh mesh = flat_square(3);
  const auto ruled =
      ek::mesh_graph(mesh.points, mesh.faces, {.filter = [](Index, Index) { return true; }});
  check_refused([&] { ek::solve_stationary(ruled, {.boundary = {0}}, on_faces); }, {"filter"});
  check_refused([&] { exact_on(mesh, {.point_sources = {{{0.5, 0.5, 3}}}}); },
                {"point_sources[0]", "3 from the mesh"});
  check_refused([&] { exact_on(mesh, {.potential = inf, .point_sources = {{{0.1, 0.2, 0}}}}); },
                {"inside an obstacle"});
  check_refused([&] { ek::mesh_graph(mesh.points, mesh.faces, {.weld = -1}); }, {"weld is -1"});
}

TEST_CASE("A cut-off that takes the corners of long faces leaves the places within it") {
  const MatrixXd strip{{0, 0}, {100, 0}, {0, 1}, {100, 1}, {0, 2}, {100, 2}, {0, 90}, {100, 90}};
  const Eigen::MatrixXi faces{{0, 1, 3}, {0, 3, 2}, {2, 3, 5}, {2, 5, 4}, {4, 5, 7}, {4, 7, 6}};
  const auto graph = ek::mesh_graph(strip, faces);
  const ek::Problem<double> problem{.point_sources = {{{50, 0.2}}}};
  const auto cut =
      ek::solve_stationary(graph, problem, {.order = ek::Order::high, .max_distance = 10});
  CHECK(cut.values.array().isInf().all());
  CHECK_THAT(ek::value_at(graph, problem, cut, {51, 0.2}), WithinAbs(1, 1e-9));
  CHECK_THAT(ek::value_at(graph, problem, cut, {53, 4.2}), WithinAbs(5, 1e-9));
  CHECK(difference(MatrixXd(ek::trace_ray(graph, problem, cut, {53, 4.2}).topRows(1)),
                   MatrixXd{{53, 4.2}}) < 1e-9);
  CHECK(ek::value_at(graph, problem, cut, {50, 80}) == inf);
}

}  // namespace testing
