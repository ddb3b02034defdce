#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/files.hpp"
#include "support/real_data.hpp"
#include "support/surfaces.hpp"

namespace testing {

TEST_CASE("Distances on the bunny scan are within 0.3 percent of the exact ones") {
  const auto folder = data_folder();
  if (folder.empty()) {
    return;
  }
  const auto points = ek::read_npy(folder / "clouds/bunny_points.npy").matrix();
  const auto exact = ek::read_npy(folder / "clouds/bunny_exact.npy").matrix();
  const auto graph = ek::epsilon_graph(points, ek::epsilon_for_neighbors(points, 32));
  for (Index k = 0; k < 3; ++k) {
    const VectorXd distances =
        ek::solve_stationary(graph, {.boundary = {k * points.rows() / 3}}).values;
    CHECK((distances.transpose() - exact.row(k)).cwiseAbs().mean() <
          0.003 * exact.row(k).maxCoeff());
  }
}

TEST_CASE("Distances on the bunny and on spot meet their targets, as points and as meshes") {
  const auto folder = data_folder();
  if (folder.empty()) {
    return;
  }
  for (const auto& [file, mean, largest, on_mesh] :
       {std::tuple("bunny.ply", 0.0015, 0.025, 0.002), {"spot.obj", 0.0035, 0.03, 0.004}}) {
    const Scan scan(folder / "clouds" / file);
    const ek::Problem<double> sources{
        .boundary = {0, scan.points.rows() / 3, 2 * scan.points.rows() / 3}};
    const auto by_points = ek::distance_table(ek::surface_graph(scan.points), sources);
    const auto by_faces = ek::distance_table(ek::mesh_graph(scan.points, scan.faces), sources);
    for (Index k = 0; k < 3; ++k) {
      CHECK(relative_errors(by_points.row(k), scan.exact.row(k)).mean() <= mean);
      CHECK(relative_errors(by_points.row(k), scan.exact.row(k)).maxCoeff() <= largest);
      CHECK(relative_errors(by_faces.row(k), scan.exact.row(k)).mean() <= on_mesh);
    }
    CHECK((by_faces - scan.exact).minCoeff() > -1e-6 * scan.exact.maxCoeff());
  }
}

TEST_CASE("The points of fandisk alone give the distances on its faces") {
  const auto folder = data_folder();
  if (folder.empty()) {
    return;
  }
  const ek::Geometry part = ek::read_geometry(folder / "clouds/fandisk.obj");
  const Index count = part.points.rows();
  const ek::Problem<double> sources{.boundary = {0, count / 3, 2 * count / 3}};
  const auto exact = ek::distance_table(ek::mesh_graph(part.points, part.faces), sources,
                                        {.order = ek::Order::high});
  const auto found = ek::distance_table(ek::geodesic_graph(part.points).graph, sources,
                                        {.order = ek::Order::high});
  for (Index k = 0; k < 3; ++k) {
    CHECK(relative_errors(found.row(k), exact.row(k)).mean() < 0.0025);
    CHECK(relative_errors(found.row(k), exact.row(k)).maxCoeff() < 0.03);
  }
}

TEST_CASE("Digits are classified right nine times in ten from one label a class") {
  const auto folder = data_folder();
  if (folder.empty()) {
    return;
  }
  const Digits digits(folder / "learning");
  CHECK(digits.accuracy(1) > 0.906);
  CHECK(digits.accuracy(5) > 0.963);
}

TEST_CASE("High order on the points of the bunny and of spot meets its targets") {
  const auto folder = data_folder();
  if (folder.empty()) {
    return;
  }
  for (const auto& [file, mean] : {std::pair("bunny.ply", 0.0005), {"spot.obj", 0.0017}}) {
    const Scan scan(folder / "clouds" / file);
    const ek::Problem<double> sources{
        .boundary = {0, scan.points.rows() / 3, 2 * scan.points.rows() / 3}};
    const auto chosen = ek::geodesic_graph(scan.points);
    const auto first = ek::distance_table(chosen.graph, sources);
    const auto fitted = ek::distance_table(chosen.graph, sources, {.order = chosen.order});
    Eigen::Matrix<double, 3, 2> largest;
    for (Index k = 0; k < 3; ++k) {
      const VectorXd errors = relative_errors(fitted.row(k), scan.exact.row(k));
      CHECK(errors.mean() <= mean);
      largest.row(k) << errors.maxCoeff(),
          relative_errors(first.row(k), scan.exact.row(k)).maxCoeff();
    }
    CHECK(largest.col(0).maxCoeff() <= largest.col(1).maxCoeff());
  }
}

}  // namespace testing
