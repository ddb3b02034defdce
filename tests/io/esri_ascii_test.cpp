#include <eikonal/grid/metric.hpp>
#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/reading.hpp"

namespace testing {

TEST_CASE("An ESRI grid has its nodes at the centers of its cells, and NaN for no data") {
  const std::string text = GENERATE(
      as<std::string>(),
      "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 20\ncellsize 10\n1 2 3\n4 -9999 6\n",
      "NROWS 2\r\nNCOLS 3\r\nXLLCENTER 105\r\nYLLCENTER 25\r\nDX 10\r\nDY 10,0\r\nNODATA_VALUE "
      "-3.4028234663852886e+38\r\n1 2\r\n3 4 -3.40282e+38 6",
      "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 20\ncellsize 10\nnodata_value nan\n1 2 3 4 nan "
      "6\n");
  const ek::Raster raster = ek::read_esri_ascii(ek::InputFile(text, "a"));
  CHECK(raster.grid.position(0) == numbers({25, 105}));
  CHECK(raster.grid.position(5) == numbers({35, 125}));
  CHECK(VectorXd(raster.values.array().isNaN().select(0, raster.values)) ==
        numbers({4, 0, 6, 1, 2, 3}));
}

TEST_CASE("An ESRI grid across the equator has each value at its true latitude") {
  const ek::Raster raster = ek::read_esri_ascii(ek::InputFile(
      "ncols 1\nnrows 4\nxllcenter 9\nyllcenter -30\ncellsize 30\n60\n30\n0\n-30\n", "a"));
  CHECK(raster.values == raster.grid.sample([](const VectorXd& x) { return x[0]; }));
  const ek::Matrix<double> metric = ek::globe_metric(raster.grid);
  CHECK_THAT(metric(3, 3) / metric(3, 0), WithinRel(0.25, 1e-12));
}

TEST_CASE("A broken ESRI grid is refused") {
  const std::string place = "xllcorner 0\nyllcorner 0\ncellsize 1\n";
  check_unreadable("a.asc", "ncols 2\nnrows 2\n" + place + "1 2 3\n", {"after 3 of the 4 cells"});
  check_unreadable("a.asc", "ncols 1\nnrows 2\n" + place + "1 2 3\n", {"more values"});
  check_unreadable("a.asc", "ncols 40000\nnrows 40000\n" + place + "1\n", {"claims 1600000000"});
  check_unreadable("a.asc", "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\n1\n", {"cellsize"});
}

}  // namespace testing
