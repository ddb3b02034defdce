// The command of release 1.1.0 made the maps in io/format_2/. They must never be written anew.
// Each holds the times along one lane of cells, and no data beside it.

#include "cli/shell.hpp"
#include "support/common.hpp"

namespace testing {
namespace {

std::string map_of_1_1(const std::string& name) { return "'" EIKONAL_FORMAT_2 "/" + name + "'"; }

/// Opens a map as speeds, and checks it against the rows (x, y, value) of its lane. The first cell
/// holds 0, so the front starts at the second. At first order a step takes its length over the
/// value of the cell that it enters, which tells each value.
void check_lane(const Shell& shell, const std::string& map, const MatrixXd& lane, Index cells) {
  const std::string start = std::to_string(lane(1, 0)) + "," + std::to_string(lane(1, 1));
  const ek::Table table(
      shell.run("eikonal travel-time " + map + " --order first --source-at " + start), "output");
  REQUIRE(table.rows() == cells);
  const Eigen::ArrayXd x = table.numbers("x");
  const Eigen::ArrayXd y = table.numbers("y");
  VectorXd expected = VectorXd::Constant(cells, inf);
  double time = 0;
  for (Index k = 1; k < lane.rows(); ++k) {
    if (k > 1) {
      time += (lane.row(k) - lane.row(k - 1)).head(2).norm() / lane(k, 2);
    }
    Index cell = 0;
    REQUIRE(((x - lane(k, 0)).abs() + (y - lane(k, 1)).abs()).minCoeff(&cell) == 0);
    expected[cell] = time;
  }
  const VectorXd times = table.numbers("time");
  CHECK(difference(VectorXd(times / time), expected / time) < 1e-12);
  CHECK(shell.said(std::to_string(cells - lane.rows()) + " nodes have no data"));
}

}  // namespace

TEST_CASE("Projected maps that 1.1.0 wrote are read", "[cli]") {
  const MatrixXd lane{{500005, 5000025, 0},  {500015, 5000025, 10},   {500025, 5000025, 20},
                      {500035, 5000025, 30}, {500035, 5000015, 35},   {500035, 5000005, 37.5},
                      {500025, 5000005, 40}, {500015, 5000005, 42.5}, {500005, 5000005, 45}};
  const Shell shell;
  for (const std::string name : {"utm.asc", "utm.tif", "utm.nc", "band.bil"}) {
    if (has_gdal || name.ends_with(".asc")) {
      CAPTURE(name);
      check_lane(shell, map_of_1_1(name), lane, 12);
      const std::string info = shell.run("eikonal info --json " + map_of_1_1(name));
      for (const char* part : {R"("min": [0])", R"("max": [45])", "32N", R"("unit": "meters")"}) {
        CAPTURE(info, part);
        CHECK(info.find(part) != std::string::npos);
      }
    }
  }
}

// 1.1.0 gave these no projection. Their cells are not square, and the GeoTIFF has south up.
TEST_CASE("Maps that 1.1.0 wrote from a table in degrees are read", "[cli]") {
  const MatrixXd lane{{10, 50, 0},
                      {10.5, 50, 35737.40991610779},
                      {11, 50, 71474.81983221558},
                      {11, 50.25, 85374.2048614072}};
  const Shell shell;
  for (const std::string name : {"degrees.asc", "degrees.tif"}) {
    if (has_gdal || name.ends_with(".asc")) {
      CAPTURE(name);
      check_lane(shell, map_of_1_1(name), lane, 6);
      CHECK(shell.said("from 35737 to 85374"));
    }
  }
}

}  // namespace testing
