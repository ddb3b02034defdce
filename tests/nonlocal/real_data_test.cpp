#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/files.hpp"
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

TEST_CASE("Surface distances on the bunny and on spot meet their targets") {
  const auto folder = data_folder();
  if (folder.empty()) {
    return;
  }
  for (const auto& [name, mean, largest] :
       {std::tuple("bunny", 0.0015, 0.025), {"spot", 0.0035, 0.03}}) {
    const auto points =
        ek::read_npy(folder / "clouds" / (name + std::string("_points.npy"))).matrix();
    const auto exact =
        ek::read_npy(folder / "clouds" / (name + std::string("_exact.npy"))).matrix();
    const auto table = ek::distance_table(
        ek::surface_graph(points), {.boundary = {0, points.rows() / 3, 2 * points.rows() / 3}});
    for (Index k = 0; k < 3; ++k) {
      CHECK(relative_errors(table.row(k), exact.row(k)).mean() <= mean);
      CHECK(relative_errors(table.row(k), exact.row(k)).maxCoeff() <= largest);
    }
  }
}

}  // namespace testing
