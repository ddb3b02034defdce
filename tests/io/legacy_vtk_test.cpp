#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/reading.hpp"

namespace testing {
namespace {

/// The values of an array, as text or as bytes.
template <class Number>
std::string vtk_values(bool is_binary, std::initializer_list<Number> values) {
  std::string bytes;
  for (const Number value : values) {
    if (is_binary) {
      ek::detail::append_bytes(bytes, value, std::endian::big);
    } else {
      bytes += ek::detail::concat(value, " ");
    }
  }
  return bytes + "\n";
}

/// A triangle and two tetrahedra, with data of each kind.
std::string vtk_volume(bool is_binary, bool has_offsets) {
  const auto floats = [&](std::initializer_list<float> x) { return vtk_values(is_binary, x); };
  const auto ints = [&](std::initializer_list<int> x) { return vtk_values(is_binary, x); };
  const std::string cells = has_offsets
                                ? "CELLS 4 11\nOFFSETS vtktypeint64\n" +
                                      vtk_values<std::int64_t>(is_binary, {0, 3, 7, 11}) +
                                      "CONNECTIVITY int\n" + ints({0, 1, 2, 0, 1, 2, 3, 1, 2, 3, 4})
                                : "CELLS 3 14\n" + ints({3, 0, 1, 2, 4, 0, 1, 2, 3, 4, 1, 2, 3, 4});
  const std::string places = floats({0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1});
  return ek::detail::concat(
      "# vtk DataFile Version 5.1\n\n", is_binary ? "BINARY" : "ASCII",
      "\nDATASET UNSTRUCTURED_GRID\nFIELD FieldData 1\nTIME 1 1 float\n", floats({2}),
      "POINTS 5 float\n", places,
      "\nMETADATA\nCOMPONENT_NAMES\n\nnorth\n\nINFORMATION 1\nNAME A LOCATION B\nDATA 2 0 1\n\n",
      cells, "CELL_TYPES 3\n", ints({5, 10, 10}),
      "CELL_DATA 3\nSCALARS wave%20speed float\nLOOKUP_TABLE default\n", floats({7, 8, 9}),
      "TENSORS6 m int\n", ints({0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 0, 0, 0, 0, 0, 0}),
      "FIELD f 3\nnames 1 3 string\n", is_binary ? "\xc1x\xc0\xc2yz\n" : "x\n\nyz\n",
      "NULL_ARRAY\nflag 1 3 bit\n", is_binary ? "\x40\n" : "0 1 0\n",
      "POINT_DATA 5\nVECTORS v float\n", places, "NORMALS n float\n", places,
      "SCALARS pair int 2\n", ints({1, 2, 3, 4, 5, 6, 7, 8, 9, 10}));
}

/// Six points in a row, and then this.
std::string vtk_with(const std::string& rest, const std::string& dataset = "UNSTRUCTURED_GRID") {
  return "# vtk DataFile Version 2.0\nrow\nASCII\nDATASET " + dataset +
         "\nPOINTS 6 int\n0 0 0 1 0 0 2 0 0\n3 0 0 4 0 0 5 0 0\n" + rest;
}

}  // namespace

TEST_CASE("Legacy VTK gives the same volume mesh in each layout and encoding") {
  for (const int variant : {0, 1, 2, 3}) {
    const auto mesh = read_text("any", vtk_volume(variant % 2 == 1, variant > 1));
    CHECK(mesh.points == MatrixXd{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 1}});
    CHECK(mesh.tetrahedra == ek::Matrix<Eigen::Index>{{0, 1, 2, 3}, {1, 2, 3, 4}});
    CHECK(mesh.cell_data.at("wave speed") == numbers({8, 9}));
    CHECK(mesh.cell_data.at("flag") == numbers({1, 0}));
    CHECK(mesh.cell_data.at("m").row(0) == numbers({1, 4, 6, 4, 2, 5, 6, 5, 3}).transpose());
    CHECK((mesh.point_data.at("v") == mesh.points && mesh.normals == mesh.points));
    CHECK(mesh.point_data.at("pair").col(1) == numbers({2, 4, 6, 8, 10}));
    CHECK(mesh.passed_over == std::vector<std::string>{"1 face",
                                                       "the array 'TIME' (on no points or cells)",
                                                       "the array 'names' (strings)"});
  }
}

TEST_CASE("The faces of legacy VTK keep their data, also in strips and pixels") {
  const std::string data = "CELL_DATA 3 FIELD f 1 c 1 3 int 7 8 9";
  const auto grid = read_text(
      "a.vtk", vtk_with("CELLS 3 13 2 0 1 4 0 1 2 3 4 2 3 4 5 CELL_TYPES 3 3 8 6 " + data));
  CHECK(grid.faces.corners == std::vector<Eigen::Index>{0, 1, 3, 2, 2, 3, 4, 4, 3, 5});
  CHECK((grid.cell_data.at("c") == numbers({8, 9, 9}) && grid.tetrahedra.size() == 0));
  const auto polygons = read_text(
      "a.vtk", vtk_with("LINES 1 3 2 0 1 POLYGONS 2 10 3 0 1 2 5 1 2 3 4 5 " + data, "POLYDATA"));
  CHECK((polygons.faces[1].size() == 5 && polygons.cell_data.at("c") == numbers({8, 9})));
}

TEST_CASE("Tetrahedra that are written as VTK read back") {
  const Scratch folder;
  const auto mesh = read_text("a.vtk", vtk_volume(false, false));
  const VectorXd times = numbers({0, 1, 2, 3, inf});
  ek::write_vtk(folder / "t.vtk", mesh.points, times,
                {.name = "a time", .tetrahedra = mesh.tetrahedra});
  const auto again = ek::read_geometry(folder / "t.vtk");
  CHECK((again.points == mesh.points && again.tetrahedra == mesh.tetrahedra));
  CHECK(again.point_data.at("a time") == times);

  const auto write = [&](const ek::WriteOptions& options) {
    return [&, options] { ek::write_vtk(folder / "u.vtk", mesh.points, times, options); };
  };
  const Eigen::MatrixXi triangle{{0, 1, 2}};
  check_refused(write({.tetrahedra = triangle}), {"tetrahedron 0 has 3 corners"});
  check_refused(write({.tetrahedra = Eigen::MatrixXi{{0, 1, 2, 5}}}),
                {"tetrahedron 0", "vertex 5"});
  check_refused(write({.faces = triangle, .tetrahedra = mesh.tetrahedra}), {"both"});
  check_refused(
      [&] { ek::write_ply(folder / "u.ply", mesh.points, times, {.tetrahedra = mesh.tetrahedra}); },
      {"write VTK"});
}

TEST_CASE("A legacy VTK file that cannot be read names the cause") {
  const auto check = [](const std::string& rest, std::initializer_list<std::string_view> parts) {
    check_unreadable("a.vtk", vtk_with(rest), parts);
  };
  check("CELLS 2 9 1 0 6 0 1 2 3 4 5 CELL_TYPES 2 1 13", {"cell 1 is a wedge"});
  check("CELLS 1 4 3 0 1 2 CELL_TYPES 1 10", {"cell 0 is a tetrahedron", "3 points"});
  check("CELLS 1 2 1 6 CELL_TYPES 1 1", {"line 8", "a point of a cell is 6"});
  check("CELLS 1 3 1 0 CELL_TYPES 1 1", {"claims 3 numbers"});
  check("CELLS 1 2 1 0", {"ends where CELL_TYPES"});
  check("CELLS 3 2 OFFSETS int 0 2 1 CONNECTIVITY int 0 1", {"an offset is 1"});
  check("CELLS 2000000000 2000000000 1 0", {"claims 2000000000 cells"});
  check("POINT_DATA 5", {"POINT_DATA is for 5 points"});
  check("POINT_DATA 6 FIELD f 1 a 2000000000 2000000000 float 1", {"claims 2000000000 rows"});
  check("POINT_DATA 6 FIELD f 1 a 1 2 float 1 2", {"'a' has 2 rows"});
  check("POINT_DATA 6 SCALARS a complex\n1 2 3 4 5 6", {"'complex'"});
  check("POINT_DATA 6 SCALARS a int\n1 2 3 4 5 6 7", {"'7' where a keyword"});
  check_unreadable("a.vtk", vtk_with("", "STRUCTURED_GRID"), {"a structured grid"});
  check_unreadable("a.vtk", "1 2 3\n", {"must start with"});
  const std::string binary = vtk_volume(true, true);
  check_unreadable("a.vtk", binary.substr(0, binary.size() - 2), {"byte ", "the file ends"});
}

}  // namespace testing
