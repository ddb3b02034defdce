#include "support/common.hpp"
#include "support/surfaces.hpp"

namespace testing {

namespace {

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

TEST_CASE("Rules may part the repeated vertices of a seam, and each side keeps its edge along it") {
  const MatrixXd vertices{{0, 0}, {0, 1}, {-1, 0}, {0, 0}, {0, 1}, {1, 0}};
  const ek::EdgeFilter filter = [](Index from, Index to) { return from / 3 == to / 3; };
  const ek::EdgeLength length = [&](Index from, Index to, double own) {
    return filter(from, to) ? own : inf;
  };
  for (const ek::MeshGraphOptions& options :
       {ek::MeshGraphOptions{.filter = filter}, {.length = length}}) {
    const auto graph = ek::mesh_graph(vertices, Eigen::MatrixXi{{0, 1, 2}, {3, 4, 5}}, options);
    CHECK(distances_on(graph, 0) == numbers({0, 1, 1, inf, inf, inf}));
    CHECK(distances_on(graph, 3) == numbers({inf, inf, inf, 0, 1, 1}));
  }
}

TEST_CASE("On the sides of the triangles alone, nothing leaks through a wall one vertex thick") {
  VectorXd potential = VectorXd::Ones(400);
  potential.segment(200, 20).setConstant(inf);
  const auto graph = ek::mesh_graph(lattice(20, 1), lattice_faces(20), {.angle = std::numbers::pi});
  const VectorXd f = ek::solve_stationary(graph, {.boundary = {0}, .potential = potential}).values;
  CHECK(f.head(200).allFinite());
  CHECK((f.tail(200).array() == inf).all());
}

}  // namespace testing
