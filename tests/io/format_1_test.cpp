// The writers of release 1.0.0 made the files in format_1/. They must never be written anew.

#include <eikonal/io.hpp>

#include "support/common.hpp"

#include <algorithm>
#include <cmath>

namespace testing {
namespace {

std::filesystem::path old_file(const std::string& name) {
  return std::filesystem::path(EIKONAL_FORMAT_1) / name;
}

MatrixXd old_values() {
  return MatrixXd{{inf, -0.0, 5e-324}, {1.7976931348623157e308, -inf, 0.1}, {NAN, 100000, -1e15}};
}

MatrixXd old_points() {
  return MatrixXd{{0, -0.0, 5e-324}, {1.7976931348623157e308, 0.1, -3}, {1, 2, 3}};
}

/// Unlike ==, it tells −0 from 0, and takes NaN for itself.
bool is_identical(const MatrixXd& a, const MatrixXd& b) {
  const auto same = [](double x, double y) {
    return std::isnan(x) ? std::isnan(y) : x == y && std::signbit(x) == std::signbit(y);
  };
  return a.rows() == b.rows() &&
         std::equal(a.data(), a.data() + a.size(), b.data(), b.data() + b.size(), same);
}

}  // namespace

TEST_CASE("CSV that 1.0.0 wrote is read") {
  const ek::Table named = ek::read_table(old_file("named.csv"));
  CHECK(named.names() == std::vector<std::string>{"'=A1", "b,\"c\"", "d\xc3\xa9j\xc3\xa0 #1; 5%"});
  MatrixXd values = old_values();
  values(0, 1) = 0;  // CSV has whole numbers as integers, so −0 lost its sign.
  for (Index k = 0; k < 3; ++k) {
    CHECK(is_identical(named.numbers(k), values.col(k)));
  }
  const ek::Geometry plain = ek::read_geometry(old_file("plain.csv"));
  CHECK(plain.points == old_points());
  CHECK(plain.coordinate_names == std::vector<std::string>{"x0", "x1", "x2"});
  const ek::Table column = ek::read_table(old_file("column.csv"));
  CHECK(column.names() == std::vector<std::string>{"two\nlines"});
  CHECK(column.numbers(0) == numbers({0.1F, -2, 3}));
}

TEST_CASE("NPY that 1.0.0 wrote is read") {
  const auto check = [](const char* name, const std::vector<Index>& shape, const VectorXd& values) {
    CAPTURE(name);
    const auto array = ek::read_npy(old_file(name));
    CHECK(array.shape == shape);
    CHECK(is_identical(array.values, values));
  };
  check("f8_vector.npy", {3}, old_values().row(0));
  check("f8_matrix.npy", {3, 3}, old_values().reshaped<Eigen::RowMajor>());
  check("f8_volume.npy", {3, 1, 3}, old_values().reshaped<Eigen::RowMajor>());
  check("f8_empty.npy", {0, 3}, {});
  check("f4.npy", {4}, numbers({inf, -0.0, 0x1p-149, 0x1.fffffep127}));
  check("i1.npy", {3}, numbers({-128, -1, 127}));
  check("i2.npy", {3}, numbers({-32768, -1, 32767}));
  check("i4.npy", {3}, numbers({-0x1p31, -1, 0x1p31 - 1}));
  check("i8.npy", {3}, numbers({-0x1p63, -1, 0x1p63}));
  CHECK(is_identical(ek::read_npy_slice(old_file("f8_matrix.npy"), 0, 1), old_values()));
}

TEST_CASE("PLY that 1.0.0 wrote is read") {
  const auto mesh =
      ek::read_geometry(old_file("mesh.ply"), {.values = {"Time", "red", "green", "blue"}});
  CHECK(is_identical(mesh.points, old_points()));
  CHECK(is_identical(
      mesh.values,
      MatrixXd{{-0.0, 0x44, 0x01, 0x54}, {inf, 191, 191, 191}, {3, 0xfd, 0xe7, 0x25}}));
  CHECK(mesh.faces.offsets == std::vector<Index>{0, 3, 7});
  CHECK(mesh.faces.corners == std::vector<Index>{2, 1, 0, 0, 1, 2, 1});

  const auto cloud = ek::read_geometry(old_file("cloud.ply"), {.values = {"value"}});
  MatrixXd flat = old_points();
  flat.col(2).setZero();
  CHECK(is_identical(cloud.points, flat));
  CHECK(is_identical(cloud.values, numbers({1, NAN, 3})));
  CHECK(cloud.faces.size() == 0);

  // A face of over 255 corners has a wider count.
  const auto polygon = ek::read_geometry(old_file("polygon.ply"), {.values = {"value"}});
  CHECK(is_identical(polygon.points, old_points()));
  CHECK(is_identical(polygon.values, numbers({1, 2, 3})));
  std::vector<Index> corners(256);
  std::ranges::generate(corners, [k = 0]() mutable { return k++ % 3; });
  CHECK((polygon.faces.size() == 1 && polygon.faces.corners == corners));
}

TEST_CASE("Matrix Market that 1.0.0 wrote is read") {
  const auto matrix = ek::read_matrix_market(old_file("matrix.mtx"));
  REQUIRE((matrix.rows() == 3 && matrix.cols() == 4 && matrix.nonZeros() == 9));
  CHECK(is_identical(MatrixXd(matrix).leftCols(3), old_values()));
  const auto empty = ek::read_matrix_market(old_file("empty.mtx"));
  CHECK((empty.rows() == 2 && empty.cols() == 2 && empty.nonZeros() == 0));
}

}  // namespace testing
