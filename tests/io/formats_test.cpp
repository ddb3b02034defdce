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

TEST_CASE("Lines and edges are read, and what cannot be is refused") {
  const std::string vertices = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
  CHECK(read_text("a.obj", vertices + "l 1/1 2\\\n -1\n").lines.corners ==
        std::vector<Index>{0, 1, 2});
  check_unreadable("a.obj", vertices + "curv 0 1 1 2 3\n", {"line 4", "free-form"});
  const auto with = [](const std::string& element, const std::string& last) {
    return "ply\nformat ascii 1.0\n" + ply_vertices() + element +
           "end_header\n0 0 0\n1 0 0\n0 1 0\n" + last;
  };
  CHECK(read_text(
            "a.ply",
            with("element edge 1\nproperty uchar red\nproperty int vertex1\nproperty int vertex2\n",
                 "9 2 1\n"))
            .lines.corners == std::vector<Index>{2, 1});
  check_unreadable("a.ply", with("element face 1\nproperty list uchar int stuff\n", "3 0 1 2\n"),
                   {"no property vertex_indices"});
  check_unreadable("a.ply",
                   "ply\nformat binary_little_endian 1.0\n" + ply_vertices() + "end_header\n" +
                       std::string(72, '\0'),
                   {"36 more bytes"});
}

TEST_CASE("Infinities and NaN as Microsoft's compilers printed them are not read as 1") {
  const auto cloud = read_text(
      "a.ply",
      "ply\nformat ascii 1.0\n" + ply_vertices() +
          "property float c\nend_header\n0 0 0 1.#INF00 # far\n1 0 0 -1.#INF\n2 0 0 1.#QNAN0\n",
      {.values = {"c"}});
  CHECK((cloud.values(0) == inf && cloud.values(1) == -inf && std::isnan(cloud.values(2))));
  CHECK(ek::Table("a,b\n1,2\n3,1.#INF\n", "").numbers("b")[1] == inf);
  check_unreadable("a.obj", "v 0 0 1.#J\n", {"'1.#J'"});
}

TEST_CASE("A well-known format that is not read is refused by name, whatever the file is called") {
  using namespace std::string_literals;
  const auto placed = [](std::string start, std::size_t at, const std::string& mark) {
    start.resize(4000, '\1');
    return start.replace(at, mark.size(), mark);
  };
  for (const auto& [bytes, name] : std::vector<std::pair<std::string, std::string>>{
           {placed("LASF", 104, "\x83"), "LAZ"},
           {"glTF\2\0\0\0"s, "GLB"},
           {"<?xml version=\"1.0\"?>\n<VTKFile type=", "VTU"},
           {"PK\3\4 x.npy", "NPZ"},
           {placed("\x5c\1", 344, "n+1\0"s), "NIfTI"},
           {placed("\xc3\x40\xf1", 3224, "\0\5"s), "SEG-Y"},
           {"PK\3\4 xl/workbook.xml", "XLSX"},
           {"\x1f\x8b\10", "gzip"},
           {"\1\2\3\0\4"s, "zero byte"}}) {
    check_unreadable("a.csv", bytes, {name, "what is read is", "STL"});
  }
  check_unreadable("a.ply", "\x1f\x8b\10", {"gzip"});
  CHECK(read_text("a.csv", "PAR1,PAR2\n1,2\n").points == MatrixXd{{1, 2}});
}

TEST_CASE("Matrix Market is read in each of its kinds") {
  CHECK(read_matrix("coordinate real general\n% note\n2 3 3\n1 3 1.5\n2 1 -2\n1 3 1\n") ==
        MatrixXd{{0, 0, 2.5}, {-2, 0, 0}});
  CHECK(read_matrix("COORDINATE pattern Symmetric\r\n2 2 2\r\n2 1\r\n2 2\r\n") ==
        MatrixXd{{0, 1}, {1, 1}});
  CHECK(read_matrix("array unsigned-integer general\n2 2\n1\n2\n3\n0\n") ==
        MatrixXd{{1, 3}, {2, 0}});
  CHECK(read_matrix("coordinate unsigned-integer general\n1 2 1\n1 2 7\n") == MatrixXd{{0, 7}});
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
