#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/reading.hpp"

namespace testing {
namespace {

std::string as_utf16(std::string_view ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) {
    bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  }
  return bytes;
}

}  // namespace

TEST_CASE("A table gives the same points however it is saved") {
  const std::string text = GENERATE(
      as<std::string>(), "x,y\n1.5,-2\n30,0.25\n", "1.5,-2\n30,0.25",
      "\xef\xbb\xbfX,Y\r\n1.5,-2\r\n30,0.25\r\n", "x,y\r1.5,-2\r30,0.25\r\x1a",
      "\xff\xfe" + as_utf16("x\ty\r\n1.5\t-2\r\n30\t0.25", false),
      "\xfe\xff" + as_utf16("1.5,-2\n30,0.25", true), as_utf16("1.5,-2\n30,0.25", false),
      "ort;x;y\nK\xf6ln;1,5;-2\nM\xfcnchen;30;0,25\n", "  1.5 \t -2\n\n 30   0.25  \n\n",
      "1,5 -2\n30 0,25\n", "1.5|-2\n30|0.25\n", "\"x\",\"y\"\n\"1,5\",\"-2\"\n\"30\",\"0,25\"\n",
      "'x','y'\n'1.5', '-2'\n'30', '.25'\n", "sep=;\nx;y\n1.5;-2\n30;0.25\n",
      "Survey of 2024,,\n\nx,y,\n1.5,-2,\n,,\n30,0.25,\n",
      "# made by hand\n# x y\n1.5 -2 # first\n% 7 7\n30 0.25\n", "//X,Y\n1.5,-2\n30,0.25 # last\n",
      "id,Y (m),X (m),red,note\n7,-2,1.5,255,\"two\nlines, \"\"quoted\"\"\"\n8,0.25,30,0\n",
      "x,y\nm,m\n+1.5,\xe2\x88\x92"
      "2\n3E1,2.5D-1\n",
      ",0,1\n0,1.5,-2\n1,30,0.25\n", "index,u,v,intensity,label\n0,1.5,-2,9,1\n1,30,0.25,9,2\n",
      "tag,x,y\nfirst,1.5,-2\n#2,30,0.25\n", "\"x\" \"y\"\n\"a\" 1.5 -2\n\"b\" 30 0.25\n",
      "u,v\nPa,m/s\n1.5,-2\n30,0.25\n", "\"a\",\"b\"\n\"1\",1.5,-2\n\"2\",30,0.25\n",
      "1.5,-2,a\n30,0.25\n", "lat,lon\n-2,1.5\n0.25,30\n", "2\n1.5 -2\n30 0.25\n",
      "1\n1.5 -2\n1\n30 0.25\n");
  CAPTURE(text);
  CHECK(read_text("a.csv", text).points == MatrixXd{{1.5, -2}, {30, 0.25}});
}

TEST_CASE("Groups of digits are read where they are not ambiguous") {
  const MatrixXd expected{{1234.5, 2}, {1e6, 3}};
  CHECK(read_text("a.csv", "x,y\n\"1,234.5\",2\n\"1,000,000\",3\n").points == expected);
  CHECK(read_text("a.csv", "x;y\n1.234,5;2\n1 000 000;3\n").points == expected);
  CHECK(read_text("a.csv", "x;y\n1,234;2\n").points(0, 0) == 1.234);
  CHECK(read_text("a.tsv", "x\ty\n1,234\t2\n", {.table = {.decimal = '.'}}).points(0, 0) == 1234);
  CHECK(read_text("a.tsv", "x\ty\n1,234\t2.000\n", {.table = {.decimal = ','}}).points ==
        MatrixXd{{1.234, 2000}});
}

TEST_CASE("A broken or ambiguous table is refused with the file, the line and the cause") {
  check_unreadable("a.csv", "x,y\n1,2\n3,abc\n5,6\n", {"a.csv: line 3", "'y'", "'abc'"});
  check_unreadable("a.csv", "1,abc,3\n4,5,6\n7,8,9\n", {"line 1", "'abc'"});
  check_unreadable("a.csv", "x,y\r\n1,2\r\n\r\n#N/A,4\r\n", {"line 4", "#N/A"});
  check_unreadable("a.csv", "x,y\n1,2\n,4\n5,6\n", {"line 3", "empty"});
  check_unreadable("a.csv", "x,y\n1,2\n3,nan\n", {"line 3", "finite"});
  check_unreadable("a.csv", "1,2,3\n4,5\n7,8,9\n", {"line 2", "2 cells", "3 columns"});
  check_unreadable("a.csv", "1,2\n3,4\n5,6,7\n", {"line 3", "3 cells"});
  check_unreadable("a.csv", "x,y\n1,5,2,5\n3,5,4,5\n", {"line 1", "decimal"});
  check_unreadable("a.csv", "x\ty\n1,234\t2\n", {"line 2", "thousands"});
  check_unreadable("a.csv", "x;y\n1,5;2\n1.5;2\n", {"line 3", "both decimal marks"});
  check_unreadable("a.csv", "1,2,3,255,0,0\n4,5,6,0,255,0\n", {"6 columns", "option columns"});
  check_unreadable("a.csv", "0,1,2,3\n4,5,6,7\n", {"line 1", "header or a row"});
  check_unreadable("a.pts", "3\n1 2 3\n4 5 6\n", {"line 1", "as 3", "are 2"});
  check_unreadable("a.csv", "id,x,y\n1,1,2\n2,3,4\nTotal,4,6\n", {"line 4", "summary"});
  check_unreadable("a.csv", "x,y\n0,0\n#####,1\n2,1\n", {"line 3", "#####"});
  check_unreadable("a.csv", "x,y,note\n0,0,tree\n1,0,\"\n2,1,\"\n3,1,rock\n", {"line 3", "quote"});
  check_unreadable("a.csv", "x,y,z\n,,5\n1,0,0\n2,1,0\n", {"line 2", "empty"});
  check_unreadable("a.csv", "u,v\n<0.1,<0.2\n1,0\n", {"line 2", "<0.1"});
  check_unreadable("a.csv", "u,v,w\n0,0,\n1,0,\n2,1,3\n", {"line 2", "empty"});
  check_unreadable("a.txt", "Point ID X Y\n1 0 0\n2 0 5\n", {"line 1", "4 columns"});
  check_unreadable("a.txt", "1 10.5 20\n2 11.5 20\n3 12.5 21\n4 13.5 22\n", {"option columns"});
  check_unreadable("a.csv", "0,1,2\n0.5,0.5,0.1\n", {"header or a row"});
  check_unreadable("a.csv", "x;y\n1.200;1\n950;2\n", {"line 2", "thousands"});
  check_unreadable("a.csv", "x,y\n", {"no rows"});
  check_unreadable("a.csv", "", {"no rows"});
  check_unreadable("a.csv", "id,label\n1,2\n", {"no column holds coordinates"});
  check_unreadable("a.csv", std::string("1,2\n3,\0", 7), {"line 2", "zero byte"});
  check_unreadable("a.csv", "PK\3\4 xl/workbook.xml", {"workbook"});
  check_unreadable("a.csv",
                   "\xff\xfe"
                   "1",
                   {"UTF-16"});
}

TEST_CASE("Columns are chosen by name or number") {
  const std::string text = "a,B,nx,ny,nz,c,speed\n1,2,0,0,1,3,9\n";
  const auto geometry = read_text("a.csv", text, {.values = {"SPEED"}});
  CHECK(geometry.points == MatrixXd{{1, 2, 3}});
  CHECK(geometry.normals == MatrixXd{{0, 0, 1}});
  CHECK(geometry.values == MatrixXd{{9}});
  CHECK(read_text("a.csv", text, {.columns = {6, "b", "0"}}).points == MatrixXd{{9, 2, 1}});
  CHECK(read_text("a.xyz", "1 2 3 255 0 0\n").points == MatrixXd{{1, 2, 3}});
  check_refused([&] { read_text("a.csv", text, {.columns = {"d"}}); },
                {"no column 'd'", "'speed'"});
  check_refused([&] { read_text("a.csv", "u,U\n1,2\n", {.columns = {"u"}}); }, {"several columns"});
}

TEST_CASE("A table's header is found in a comment, and prose is not taken for one") {
  const std::string text = GENERATE(
      as<std::string>(), "# id u speed\n7 1 2\n", "# Survey\n## id, u, speed\n# by hand\n7 1 2\n",
      "# id u speed\n7,1,2\n", "% Columns: id u speed\n7\t1\t2\n", "#id;u;speed\n7;1;2\n");
  CAPTURE(text);
  CHECK(ek::Table(text, "a").names() == std::vector<std::string>{"id", "u", "speed"});
  CHECK(ek::Table(text, "a", {.header = true}).rows() == 1);
  CHECK(ek::Table(text, "a", {.header = false}).names().empty());
  CHECK(read_text("a.txt", text, {.values = {"speed"}}).points == MatrixXd{{1}});
  CHECK(read_text("a.txt", "# y x\nm m\n1 2\n").points == MatrixXd{{2, 1}});
  CHECK(ek::Table("# sand,clay\n1,2\n", "a").find("clay") == 1);
  CHECK(read_text("a.txt", "# y [m] x [m]\n1 2\n").points == MatrixXd{{2, 1}});
  for (const std::string comment : {"# point cloud data", "# y and x", "# y x", "#4 5 6"}) {
    const auto cloud = read_text("a.txt", comment + "\n1 2 3\n");
    CHECK(cloud.points == MatrixXd{{1, 2, 3}});
    CHECK(cloud.skipped_lines == std::vector{comment});
  }
}

TEST_CASE("A table keeps its text, in UTF-8") {
  const ek::Table table("Title\nv,name\n1,caf\xe9\n2\n", "a");
  CHECK(table.skipped_lines() == std::vector<std::string>{"Title"});
  CHECK(table.cells(0) == std::vector<std::string>{"1", "caf\xc3\xa9"});
  CHECK(table.cells(1) == std::vector<std::string>{"2", ""});
  CHECK_FALSE(table.is_numeric("name"));
  CHECK(ek::Table("1,0,0\n#2,0,1\n# a remark\n3,5,5\n", "a").skipped_lines() ==
        std::vector<std::string>{"#2,0,1"});
  CHECK(ek::Table("1,a\n2\n3\n", "a").columns() == 2);
  CHECK(ek::Table(std::string("\xff\xfe\0\0"
                              "7\0\0\0",
                              8),
                  "a")
            .numbers(0) == numbers({7}));
  CHECK(read_text("a.csv", "height,x,y,Z_ft\n9,1,2,3\n").points == MatrixXd{{1, 2, 3}});
  CHECK(ek::Table("\xff\xfe" + as_utf16("1,", false) + "\x3d\xd8\x01\xde", "a").cells(0)[1] ==
        "\xf0\x9f\x98\x81");
}

TEST_CASE("CSV round-trips exactly, and its names stay text") {
  const Scratch folder;
  MatrixXd values = Random(1).matrix(300, 5, -300, 300).array().exp();
  values.row(0) << 0, -1e5, 5e-324, inf, 0.1;
  ek::write_csv(folder / "a.csv", values, {"=A1", "b,\"c\"", "d", "e", "f"});
  const ek::Table table = ek::read_table(folder / "a.csv");
  CHECK(table.names() == std::vector<std::string>{"'=A1", "b,\"c\"", "d", "e", "f"});
  for (Index k = 0; k < 5; ++k) {
    CHECK(table.numbers(k) == values.col(k));
  }
  ek::write_csv(folder / "a.csv", values.bottomRows(9));
  CHECK(ek::read_geometry(folder / "a.csv").points == values.bottomRows(9));
  check_refused([&] { ek::write_csv(folder / "a.csv", values, {"a"}); }, {"1 names for 5"});
}

}  // namespace testing
