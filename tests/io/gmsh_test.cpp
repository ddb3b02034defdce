#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/reading.hpp"

namespace testing {
namespace {

/// Makes a Gmsh file, whose values are text, or bytes in some order.
class GmshWriter {
 public:
  GmshWriter(const std::string& version, std::optional<std::endian> order) : order_(order) {
    bytes_ = "$MeshFormat\n" + version + (order ? " 1 8\n" : " 0 8\n");
    if (order) {
      values(1).text("\n");
    }
    text("$EndMeshFormat\n");
  }

  GmshWriter& text(std::string_view part) {
    bytes_ += part;
    return *this;
  }

  template <class... Number>
  GmshWriter& values(Number... number) {
    if (order_) {
      (ek::detail::append_bytes(bytes_, number, *order_), ...);
    } else {
      ((bytes_ += ek::detail::concat(number, " ")), ...);
      bytes_ += '\n';
    }
    return *this;
  }

  template <class... Number>
  GmshWriter& sizes(Number... number) {
    return values(static_cast<std::uint64_t>(number)...);
  }

  /// A vector at each of the nodes, and a speed in element 9.
  std::string with_data() {
    text("\n$EndElements\n$NodeData\n1\n\"fiber axis\"\n1\n0.5\n3\n0\n3\n5\n");
    for (const int tag : {4, 10, 20, 30, 700}) {
      values(tag, 1.0 * tag, 0.0, 0.5);
    }
    text("\n$EndNodeData\n$ElementData\n1\n\"speed\"\n0\n4\n0\n1\n2\n0\n");
    return values(9, 2.5).values(1, 7.0).text("\n$EndElementData\n").bytes_;
  }

 private:
  std::optional<std::endian> order_;
  std::string bytes_;
};

/// Two tetrahedra and a triangle, on nodes whose tags are sparse and out of order.
std::string gmsh_2(std::optional<std::endian> order) {
  GmshWriter file("2.2", order);
  file.text("$Nodes\n5\n").values(30, 0.0, 0.0, 0.0).values(10, 1.0, 0.0, 0.0);
  file.values(20, 0.0, 1.0, 0.0).values(700, 0.0, 0.0, 1.0).values(4, 1.0, 1.0, 1.0);
  file.text("\n$EndNodes\n$Elements\n3\n");
  if (order) {
    file.values(2, 1, 0, 1, 30, 10, 20).values(4, 2, 2, 5, 11, 1, 30, 10, 20, 700);
    return file.values(9, 0, 2, 10, 20, 700, 4).with_data();
  }
  return file.text("1 2 0 30 10 20\n5 4 2 11 1 30 10 20 700\n9 4 3 0 2 1 10 20 700 4").with_data();
}

/// The same, with two nodes that have parameters.
std::string gmsh_4(std::optional<std::endian> order) {
  GmshWriter file("4.1", order);
  file.text("$Entities\n").sizes(0, 0, 0, 1).values(1, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0);
  file.sizes(1).values(11).sizes(1).values(-3).text("\n$EndEntities\n$Nodes\n").sizes(2, 5, 4, 700);
  file.values(2, 3, 1).sizes(2, 30, 10).values(0.0, 0.0, 0.0, 8.0, 8.0, 1.0, 0.0, 0.0, 9.0, 9.0);
  file.values(3, 1, 0).sizes(3, 20, 700, 4).values(0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0);
  file.text("\n$EndNodes\n$Elements\n").sizes(3, 3, 1, 9).values(2, 3, 2).sizes(1, 1, 30, 10, 20);
  file.values(3, 1, 4).sizes(1, 5, 30, 10, 20, 700).values(3, 2, 4).sizes(1, 9, 10, 20, 700, 4);
  return file.with_data();
}

/// Ten nodes in a row, with these elements and further sections.
std::string gmsh_with(int count, const std::string& elements, const std::string& more = "") {
  std::string text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n10\n";
  for (int tag = 1; tag <= 10; ++tag) {
    text += ek::detail::concat(tag, " ", tag, " 0 0\n");
  }
  return ek::detail::concat(text, "$EndNodes\n$Elements\n", count, "\n", elements,
                            "\n$EndElements\n", more);
}

const std::array<std::optional<std::endian>, 3> gmsh_encodings{std::nullopt, std::endian::little,
                                                               std::endian::big};

}  // namespace

TEST_CASE("Gmsh gives the same volume mesh in each version and encoding") {
  for (const auto order : gmsh_encodings) {
    for (const std::string& bytes : {gmsh_2(order), gmsh_4(order)}) {
      const ek::Geometry mesh = read_text("any", bytes, {.values = {"fiber axis_0"}});
      CHECK(mesh.points == MatrixXd{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 1}});
      CHECK(mesh.tetrahedra == ek::Matrix<Eigen::Index>{{0, 1, 2, 3}, {1, 2, 3, 4}});
      CHECK((mesh.faces.size() == 0 && mesh.passed_over == std::vector<std::string>{"1 face"}));
      CHECK(mesh.values == numbers({30, 10, 20, 700, 4}));
      CHECK(mesh.point_data.at("fiber axis").row(3) == Eigen::RowVector3d(700, 0, 0.5));
      CHECK(mesh.cell_data.at("physical") == numbers({11, 0}));
      CHECK(mesh.cell_data.at("elementary") == numbers({1, 2}));
      CHECK((std::isnan(mesh.cell_data.at("speed")(0)) && mesh.cell_data.at("speed")(1) == 2.5));
    }
  }
}

TEST_CASE("A Gmsh file that is cut off within a section is refused") {
  for (const auto order : gmsh_encodings) {
    for (const std::string& bytes : {gmsh_2(order), gmsh_4(order)}) {
      for (std::size_t size = 0; size + 1 < bytes.size(); ++size) {
        const std::string part = bytes.substr(0, size);
        const std::string line = part.ends_with('\n') ? part.substr(0, size - 1) : part;
        if (!line.ends_with("$EndElements") && !line.ends_with("$EndNodeData")) {
          CHECK_THROWS_AS(ek::read_geometry(ek::InputFile(part, "a.msh")), ek::FileError);
        }
      }
    }
  }
}

TEST_CASE("Gmsh's cells are those of the highest dimension, by their corners") {
  const auto curved = read_text("a.msh", gmsh_with(1, "1 11 0 4 3 2 1 5 6 7 8 9 10"));
  CHECK(curved.tetrahedra == ek::Matrix<Eigen::Index>{{3, 2, 1, 0}});
  CHECK((curved.points.rows() == 10 && curved.passed_over.size() == 1));

  const auto surface =
      read_text("a.msh", gmsh_with(3, "1 1 1 5 1 2\n2 9 1 6 1 2 3 4 5 6\n3 3 1 7 7 8 9 10"));
  CHECK(surface.faces.corners == std::vector<Eigen::Index>{0, 1, 2, 6, 7, 8, 9});
  CHECK((surface.cell_data.at("physical") == numbers({6, 7}) && surface.lines.size() == 0));
  CHECK(read_text("a.msh", gmsh_with(2, "1 15 0 1\n2 1 0 1 2")).lines.size() == 1);
}

TEST_CASE("An element that Gmsh lists for each of its physical groups is one cell") {
  const auto mesh =
      read_text("a.msh", gmsh_with(2, "1 4 2 5 1 1 2 3 4\n2 4 2 6 1 1 2 3 4",
                                   "$ElementData 1 \"c\"\n0 3 0 1 1\n2 8\n$EndElementData"));
  CHECK((mesh.cell_data.at("physical") == numbers({5}) && mesh.cell_data.at("c") == numbers({8})));
  CHECK(mesh.passed_over.size() == 1);
}

TEST_CASE("Gmsh's views join by name and time step, and other sections are named") {
  const auto view = [](int step, const std::string& value) {
    return ek::detail::concat("$NodeData\n1\n\"t\"\n0\n3\n", step, " 1 1\n", value,
                              "\n$EndNodeData\n");
  };
  const auto mesh = read_text("a.msh", gmsh_with(0, "",
                                                 view(0, "1 5") + view(0, "2 6") + view(3, "1 7") +
                                                     "$Periodic\n0\n$EndPeriodic\n"));
  CHECK(mesh.point_data.at("t").topRows(2) == numbers({5, 6}));
  CHECK(mesh.point_data.at("t@3")(0) == 7);
  CHECK(mesh.passed_over == std::vector<std::string>{"the section '$Periodic'"});
}

TEST_CASE("A Gmsh file that cannot be read names the cause") {
  check_unreadable("a.msh", gmsh_with(1, "7 5 0 1 2 3 4 5 6 7 8"), {"element 7", "hexahedron"});
  check_unreadable("a.msh", gmsh_with(1, "7 6 0 1 2 3 4 5 6"), {"element 7", "wedge"});
  check_unreadable("a.msh", gmsh_with(1, "7 7 0 1 2 3 4 5"), {"element 7", "pyramid"});
  check_unreadable("a.msh", gmsh_with(1, "7 999 0 1"), {"element 7", "type 999"});
  check_unreadable("a.msh", gmsh_with(1, "7 4 0 1 2 3 11"), {"line 19", "no node has the tag 11"});
  check_unreadable("a.msh", gmsh_with(2000000000, ""), {"claims 2000000000 elements"});
  check_unreadable("a.msh", gmsh_with(0, "1 15 0 1"), {"'1' where $EndElements"});
  check_unreadable("a.msh", "$MeshFormat\n4 0 8\n$EndMeshFormat\n", {"version 4;", "4.1"});
  check_unreadable("a.msh", "", {"empty"});
  check_throws<ek::FileError>([] { ek::Table(gmsh_with(0, ""), "a.csv"); }, {"a Gmsh mesh"});
  check_unreadable("a.msh", "$NOD\n0\n$ENDNOD\n", {"no section $MeshFormat"});
  check_unreadable("a.msh",
                   "$MeshFormat 2.2 0 8 $EndMeshFormat $Nodes 2 1 0 0 0 1 1 0 0 $EndNodes "
                   "$Elements 1 1 15 0 1 $EndElements",
                   {"two nodes have the tag 1"});
  check_unreadable("a.msh", gmsh_with(0, "", "$NodeData 0 0 3 0 2000000000 0 $EndNodeData"),
                   {"would not fit in memory"});
}

}  // namespace testing
