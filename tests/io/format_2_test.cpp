// The library and the command of release 1.1.0 made the files in format_2/. They must never be
// written anew. Its library wrote CSV, NPY, PLY and Matrix Market byte for byte as in format_1/.
// The maps are also opened by the command, in tests/cli.

#include <eikonal/io.hpp>

#include "support/common.hpp"

namespace testing {
namespace {

std::filesystem::path file_of_1_1(const std::string& name) {
  return std::filesystem::path(EIKONAL_FORMAT_2) / name;
}

}  // namespace

TEST_CASE("VTK that 1.1.0 wrote is read") {
  MatrixXd points{{0, 0, 0}, {3, 0, 0}, {3, 4, 0}, {0, 4, 0}, {1.5, -2, 0.1}};
  const VectorXd values = numbers({0, 0.1, inf, -1e15, 5e-324});
  const ek::Geometry mesh = ek::read_geometry(file_of_1_1("mesh.vtk"), {.values = {"time"}});
  CHECK(difference(MatrixXd(mesh.points), points) == 0);
  CHECK(difference(MatrixXd(mesh.values), values) == 0);
  CHECK(mesh.faces.offsets == std::vector<Index>{0, 4, 7});
  CHECK(mesh.faces.corners == std::vector<Index>{0, 1, 2, 3, 1, 0, 4});
  CHECK(mesh.passed_over.empty());

  // Each path has its own copies of the points.
  const ek::Geometry paths = ek::read_geometry(file_of_1_1("paths.vtk"));
  CHECK(difference(MatrixXd(paths.points),
                   MatrixXd{{0, 0, 0}, {3, 0, 0}, {3, 4, 0}, {1.5, -2, 0.1}, {0, 4, 0}}) == 0);
  CHECK(paths.lines.offsets == std::vector<Index>{0, 3, 5});
  CHECK(paths.lines.corners == std::vector<Index>{0, 1, 2, 3, 4});

  // The last axis of a grid is x.
  const ek::Geometry rays = ek::read_geometry(file_of_1_1("rays.vtk"));
  CHECK(difference(MatrixXd(rays.points), MatrixXd{{2, 1, 0}, {4, 3, 0}}) == 0);
  CHECK(rays.lines.corners == std::vector<Index>{0, 1});

  const ek::Geometry cloud = ek::read_geometry(file_of_1_1("cloud.vtk"), {.values = {"value"}});
  points.col(2).setZero();
  CHECK(difference(MatrixXd(cloud.points), points) == 0);
  CHECK(difference(MatrixXd(cloud.values), values) == 0);
  CHECK(cloud.faces.size() + cloud.lines.size() == 0);
}

TEST_CASE("Distances that the command of 1.1.0 wrote are read") {
  const ek::Geometry mesh =
      ek::read_geometry(file_of_1_1("distance.vtk"), {.values = {"distance"}});
  CHECK(difference(MatrixXd(mesh.points),
                   MatrixXd{{0, 0, 0}, {3, 0, 0}, {3, 4, 0}, {0, 4, 0}, {9, 9, 9}}) == 0);
  CHECK(difference(MatrixXd(mesh.values), numbers({0, 3, 5, 4, inf})) < 1e-15);
  CHECK(mesh.faces.corners == std::vector<Index>{0, 1, 2, 0, 2, 3});

  const ek::Table towns = ek::read_table(file_of_1_1("towns.csv"));
  CHECK(towns.names() == std::vector<std::string>{"node", "distance"});
  CHECK(difference(towns.numbers("distance"), numbers({0, 1.5, 3.5, inf, inf})) == 0);
  CHECK(towns.cells(1).at(0) == "Elm, Upper");
}

TEST_CASE("A map that the command of 1.1.0 wrote as a table is read") {
  const ek::GridTable map =
      ek::read_grid_table(ek::read_table(file_of_1_1("utm.csv"))).value_or(ek::GridTable());
  CHECK(map.grid.shape == std::vector<Index>{3, 4});
  CHECK(map.grid.spacing == std::vector<double>{10, 10});
  CHECK(map.grid.origin == std::vector<double>{5000005, 500005});
  CHECK(map.value_name == "time");
  CHECK(difference(map.values, numbers({45, 42.5, 40, 37.5, inf, inf, inf, 35, 0, 10, 20, 30})) ==
        0);
}

}  // namespace testing
