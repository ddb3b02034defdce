#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/reading.hpp"

namespace testing {
namespace {

const std::string& ply_vertices() {
  static const std::string lines =
      "element vertex 3\nproperty float x\nproperty float y\nproperty float z\n";
  return lines;
}

std::string ascii_ply(const std::string& body) {
  return "ply\nformat ascii 1.0\n" + ply_vertices() +
         "element face 1\nproperty list uchar int vertex_indices\nend_header\n" + body;
}

MatrixXd read_matrix(const std::string& text) {
  return ek::read_matrix_market(Scratch().file("a.mtx", "%%MatrixMarket matrix " + text));
}

}  // namespace

TEST_CASE("One triangle reads the same from PLY, OBJ and OFF, with or without a file name") {
  using Sample = std::pair<std::string, std::string>;
  const auto [name, text] = GENERATE(
      Sample("a.ply", ascii_ply("0 0 0\n1.5 0 0\n0 2 0\n3 0 1 2\n")),
      Sample("a", "\xef\xbb\xbf" + ascii_ply("0 0 0\r\n\r\n1,5 0 0\r\n0 2 0\r\n3 0 1 2")),
      Sample("a.PLY",
             "PLY\nFORMAT ASCII 1.0\nmade by hand\nelement tristrips 1\nproperty list int int "
             "vertex_indices\nelement empty 2000000000\n" +
                 ply_vertices() + "end_header\n4 0 1 2 -1\n0 0 0\n1.5 0 0\n0 2 0\n"),
      Sample("a.obj", "f 1/1 2//2 3/3/3\nv 0 0 0 1 1 1\nv 1.5 0 0\nvt 0 0\nv 0 2 0 # top\n"),
      Sample("a", "o name\nv 0 0 0\nv 1.5 0 0\nv 0 2 0\nf -3 -2 \\\n -1\n"),
      Sample("a.off", "OFF3 1 0\n0 0 0\n1.5 0 0\n0 2 0\n3 0 1 2\n"),
      Sample("a",
             "# hello\nCOFF\n\n3 1 3\n0 0 0 9 9 9 9\n1.5 0 0 9 9 9 9\n0 2 0 9 9 9 9\n3 0 1 2 255 0 "
             "0\n"));
  CAPTURE(text);
  const auto geometry = read_text(name, text);
  CHECK(geometry.points == MatrixXd{{0, 0, 0}, {1.5, 0, 0}, {0, 2, 0}});
  CHECK(geometry.faces.corners == std::vector<Index>{0, 1, 2});
  CHECK(geometry.faces.size() == 1);
}

TEST_CASE("The normals of an OBJ cloud are read, with 0 for what a scanner did not know") {
  CHECK(read_text("a.obj", "v 0 0 0\nvn 0 0 1\nv 1 0 0\nvn nan nan nan\n").normals ==
        MatrixXd{{0, 0, 1}, {0, 0, 0}});
}

TEST_CASE("Binary PLY is read in both byte orders, after any line end") {
  using namespace std::string_literals;
  const std::string end = GENERATE(as<std::string>(), "\n", "\r\n", "\r");
  const auto file = [&](const std::string& order, const std::string& body) {
    return "ply" + end + "format binary_" + order + "_endian 1.0" + end + "element vertex 1" + end +
           "property uchar red" + end + "property short y" + end + "property list uchar int extra" +
           end + "property float x" + end + "end_header" + end + body;
  };
  CHECK(read_text("a.ply", file("big", "\n\xff\xfe\1abcd\x3f\xc0\0\0"s)).points ==
        MatrixXd{{1.5, -2}});
  CHECK(read_text("a.ply", file("little", "\n\xfe\xff\0\0\0\xc0\x3f"s), {.values = {"red"}})
            .values(0) == 10);
  check_unreadable("a.ply", file("little", "\n\xfe\xff\7\0\0\xc0\x3f"s),
                   {"byte", "ends in property 'extra'"});
}

TEST_CASE("Broken meshes are refused with the line, before memory is taken") {
  check_unreadable("a.ply",
                   "ply\nformat binary_big_endian 1.0\nelement vertex 2000000000\nproperty double "
                   "x\nend_header\n1234",
                   {"claims 2000000000", "4 bytes"});
  check_unreadable(
      "a.ply",
      "ply\nformat ascii 1.0\nelement vertex 2000000000\nproperty double x\nend_header\n1\n",
      {"line 5", "claims 2000000000"});
  check_unreadable("a.ply", ascii_ply("0 0 0\n1 0 0\n0 1 0\n3 0 1 3\n"), {"line 13", "vertex 3"});
  check_unreadable("a.ply", ascii_ply("0 0 0\n1 0\n0 1 0\n3 0 1 2\n"), {"line 11", "z is missing"});
  check_unreadable("a.ply", ascii_ply("0 0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"),
                   {"line 10", "more values"});
  check_unreadable("a.ply", ascii_ply("0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n3 0 1 2\n"),
                   {"line 14", "more data"});
  check_unreadable("a.ply", ascii_ply("0 0 0\n1 nan 0\n0 1 0\n3 0 1 2\n"), {"point 1", "finite"});
  check_unreadable("a.ply", "ply\nformat ascii 1.0\nelement vertex 1\nproperty real x\n",
                   {"line 4", "'real'"});
  check_unreadable("a.ply", "ply\nformat ascii 1.0\n", {"end_header"});
  check_unreadable("a.ply", "ply\nformat ascii 1.0\nend_header\n", {"no element 'vertex'"});
  check_unreadable("a.ply", "solid\n", {"must start with"});
  check_unreadable("a.ply", "ply\nend_header\n", {"no format line"});
  check_unreadable("a.ply", "ply\nformat morse 1.0\n", {"'morse'"});
  check_unreadable("a.ply", "ply\nproperty float x\n", {"before any element"});
  check_unreadable("a.ply", ascii_ply("0 0 0\n1 0 0\n0 1 0\n-3 0 1 2\n"), {"length -3"});
  check_unreadable("a.obj", "v 0 inf 0\n", {"line 1", "y is inf"});
  check_unreadable("a.txt", "%%MatrixMarket matrix array real general\n", {"no points"});
  check_unreadable("a.obj", "v 0 0 0\nf 1 1 2\n", {"line 2", "vertex 2", "are 1"});
  check_unreadable("a.obj", "v 0 0 0\nf 0 1 1\n", {"line 2", "counts from 1"});
  check_unreadable("a.obj", "v 0 0 0\nv1 2 3\n", {"line 2", "'v1'"});
  check_unreadable("a.obj", "# nothing\n", {"no points"});
  check_unreadable("a.off", "", {"empty"});
  check_unreadable("a.off", "OFF\n900000000 0 0\n", {"claims 900000000"});
  check_unreadable("a.off", "OFF\n2 0 0\n0.000 0.000 0.000\n", {"after 1 of the 2 vertices"});
  check_unreadable("a.off", "4OFF\n1 0 0\n0 0 0 1\n", {"'4OFF'"});
}

TEST_CASE("Matrix Market is read in each of its kinds") {
  CHECK(read_matrix("coordinate real general\n% note\n2 3 3\n1 3 1.5\n2 1 -2\n1 3 1\n") ==
        MatrixXd{{0, 0, 2.5}, {-2, 0, 0}});
  CHECK(read_matrix("COORDINATE pattern Symmetric\r\n2 2 2\r\n2 1\r\n2 2\r\n") ==
        MatrixXd{{0, 1}, {1, 1}});
  CHECK(read_matrix("array integer general\n2 2\n1\n2\n3\n0\n") == MatrixXd{{1, 3}, {2, 0}});
  CHECK(read_matrix("array real symmetric\n2 2\n1\n2\n3\n") == MatrixXd{{1, 2}, {2, 3}});
  CHECK(read_matrix("array real skew-symmetric\n3 3\n1\n2\n3\n") ==
        MatrixXd{{0, -1, -2}, {1, 0, -3}, {2, 3, 0}});

  const std::string banner = "%%MatrixMarket matrix coordinate real ";
  check_unreadable("a.mtx", banner + "general\n2 2 1000000000\n", {"line 2", "claims 1000000000"});
  check_unreadable("a.mtx", banner + "general\n2000000000 2000000000 0\n",
                   {"line 2", "number of rows"});
  check_unreadable("a.mtx", banner + "general\n2 2 1\n0 1 5\n", {"line 3", "[1, 2]"});
  check_unreadable("a.mtx", banner + "symmetric\n2 2 2\n2 1 5\n1 2 5\n", {"line 4", "both sides"});
  check_unreadable("a.mtx", banner + "hermitian\n", {"line 1", "'hermitian'"});
  check_unreadable("a.mtx", "2 2 0\n", {"must start with"});
}

TEST_CASE("Files from real tools have their expected counts and bounds") {
  const auto folder = data_folder();
  if (folder.empty()) {
    return;
  }
  const ek::Table expected =
      ek::read_table(folder / "formats/expected.tsv", {.delimiter = '\t', .header = true});
  CHECK(expected.rows() >= 18);
  for (Index row = 0; row < expected.rows(); ++row) {
    const auto cells = expected.cells(row);
    const auto number = [&](Index k) { return std::stod(cells.at(static_cast<std::size_t>(k))); };
    CAPTURE(cells[0]);
    if (cells[0].ends_with(".mtx")) {
      const auto matrix = ek::read_matrix_market(folder / "formats" / cells[0]);
      CHECK(Eigen::Vector3<Index>(matrix.rows(), matrix.cols(), matrix.nonZeros()).cast<double>() ==
            numbers({number(1), number(11), number(13)}));
      CHECK(numbers({matrix.coeffs().minCoeff(), matrix.coeffs().maxCoeff()}) ==
            numbers({number(14), number(15)}));
      continue;
    }
    const auto geometry = ek::read_geometry(folder / "formats" / cells[0]);
    const Index triangles = std::ssize(geometry.faces.corners) - (2 * geometry.faces.size());
    CHECK(Eigen::Vector3<Index>(geometry.points.rows(), geometry.faces.size(), triangles)
              .cast<double>() == numbers({number(1), number(2), number(3)}));
    for (Index k = 0; k < 3; ++k) {
      CHECK_THAT(geometry.points.col(k).minCoeff(),
                 WithinRel(number(5 + k), cells[0].ends_with(".ply") ? 1e-7 : 1e-15));
      CHECK_THAT(geometry.points.col(k).maxCoeff(),
                 WithinRel(number(8 + k), cells[0].ends_with(".ply") ? 1e-7 : 1e-15));
    }
  }
}

}  // namespace testing
