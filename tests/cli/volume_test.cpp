// Volume meshes, values by cell, and the metric of `distance`.

#include "cli/shell.hpp"

#include <cmath>
#include <numbers>

namespace testing {
namespace {

/// The corner of a cube and a tetrahedron on its slanted face, with data.
constexpr std::string_view two_cells = R"(# vtk DataFile Version 3.0
two cells
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 5 float
0 0 0  1 0 0  0 1 0  0 0 1  1 1 1
CELLS 3 14
4 0 1 2 3  4 1 2 3 4  3 0 1 2
CELL_TYPES 3
10 10 5
POINT_DATA 5
FIELD data 3
vp 1 5 float 2 2 2 2 2
axis 3 5 float 1 0 0  1 0 0  1 0 0  1 0 0  1 0 0
both 1 5 float 3 3 3 3 3
CELL_DATA 3
FIELD data 3
cost 1 3 float 1 inf 9
fibers 3 3 float 2 0 0  2 0 0  0 0 0
both 1 3 float 5 5 5
TENSORS m float
0.25 0 0 0 1 0 0 0 1  0.25 0 0 0 1 0 0 0 1  0 0 0 0 0 0 0 0 0
)";

/// A unit square of two triangles, in the physical groups 2 and 3.
constexpr std::string_view two_faces = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
4
1 0 0 0
2 1 0 0
3 0 1 0
4 1 1 0
$EndNodes
$Elements
3
1 1 2 9 1 1 2
2 2 2 2 1 1 2 3
3 2 2 3 1 2 4 3
$EndElements
)";

void check_times(const Shell& shell, const std::string& flags, const Values& expected,
                 double tolerance = 1e-6) {
  const Values found = shell.values("eikonal distance " + flags);
  CAPTURE(flags, found);
  REQUIRE(found.size() == expected.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    CHECK((found[k] == expected[k] || std::abs(found[k] - expected[k]) <= tolerance));
  }
}

}  // namespace

TEST_CASE("The command describes a volume mesh, solves in it, and writes it", "[cli]") {
  const Shell shell;
  shell.write("v.vtk", two_cells);
  const std::string facts = shell.run("eikonal info v.vtk");
  CHECK((facts.find("tetrahedra: 2\n") != std::string::npos &&
         facts.find("\"fibers\": 3, \"m\": 9}") != std::string::npos));
  CHECK(shell.said("passed over: 1 face"));

  check_times(shell, "v.vtk --source 0", {0, 1, 1, 1, std::numbers::sqrt3});
  CHECK(shell.said("mesh, high order"));
  check_times(shell, "v.vtk --source-at 0.1,0.1,0.1 --receiver-at 0.5,0.5,0.5", {std::sqrt(0.48)});
  shell.run(
      "eikonal distance v.vtk --source 0 --receiver 4 -o d.vtk --nearest n.ply --paths p.csv "
      "--plot d.png");
  const eikonal::Geometry written = eikonal::read_geometry(shell.path("d.vtk"));
  CHECK((written.tetrahedra.rows() == 2 && written.point_data.at("distance")(0) == 0));
  CHECK(eikonal::read_geometry(shell.path("n.ply")).faces.size() == 6);
  shell.run("eikonal evolve v.vtk --graph mesh --speed vp --source 0 --time 1 -o f.vtk");

  shell.check_fails("eikonal -q distance v.vtk --source-at 9,9,9", 2, "source (9, 9, 9)");
  shell.check_fails("eikonal -q distance v.vtk --source 0 --weld 1", 2, "not tetrahedra");
  shell.check_fails("eikonal -q distance v.vtk --source 0 --columns x,y", 2, "3 coordinates");
}

TEST_CASE("The command takes a medium by node or by cell, but not both", "[cli]") {
  const Shell shell;
  shell.write("v.vtk", two_cells);
  shell.write("s.msh", two_faces);
  shell.write("cells.csv", "1\ninf\n");
  const std::string volume = "v.vtk --source 0 ";
  check_times(shell, volume + "--speed VP", {0, 0.5, 0.5, 0.5, std::sqrt(0.75)});
  check_times(shell, volume + "--potential cost", {0, 1, 1, 1, HUGE_VAL});
  check_times(shell, volume + "--potential cells.csv", {0, 1, 1, 1, HUGE_VAL});
  check_times(shell, volume + "--potential both", {0, 3, 3, 3, 3 * std::numbers::sqrt3});
  check_times(shell, volume + "--potential cell:both", {0, 5, 5, 5, 5 * std::numbers::sqrt3});
  check_times(shell, "s.msh --source 0 --potential physical", {0, 2, 2, 5 * std::sqrt(0.5)}, 0.1);

  const auto check_refusal = [&](const std::string& flags, const std::string& cause) {
    shell.check_fails("eikonal -q distance " + volume + flags, 2, cause);
  };
  check_refusal("--potential cost --metric axis --along 2 --across 1", "give all by cell");
  check_refusal("--speed vp --metric m", "--metric has values by cell, but --speed");
  check_refusal("--initial cost", "--initial has values by cell");
  check_refusal("--potential cost --graph knn", "only for distance with --graph mesh");
  check_refusal("--potential none", "the points have 'axis', 'both', 'vp'");
  check_refusal("--potential axis", "3 numbers a row; it must have 1");
  check_refusal("--speed vp --potential 2", "only one");
  check_refusal("--speed -1", "--speed has -1");
  shell.check_fails("eikonal -q evolve v.vtk --source 0 --time 1 --graph mesh --potential cost", 2,
                    "values by cell");
}

TEST_CASE("A metric gives the same distances in each way that it can be written", "[cli]") {
  const Shell shell;
  shell.write("v.vtk", two_cells);
  shell.write("one.csv", "0.25,0,0\n0,1,0\n0,0,1\n");
  shell.write("cells.csv", "1,0,0\n-1,0,0\n");
  for (const std::string metric :
       {"0.25,0,0,0,1,0,0,0,1", "m", "one.csv", "1,0,0 --along 2 --across 1",
        "axis --along vp --across 1", "fibers --along 2 --across 1", "vp,0,0 --along 2 --across 1",
        "1,0,0 --along vp --across 1", "cells.csv --along 2 --across 1"}) {
    check_times(shell, "v.vtk --source 0 --metric " + metric, {0, 0.5, 1, 1, 1.5});
  }
  const auto check_refusal = [&](const std::string& flags, const std::string& cause) {
    shell.check_fails("eikonal -q distance v.vtk --source 0 --metric " + flags, 2, cause);
  };
  check_refusal("fibers", "9 for a matrix, or 3 for a direction");
  check_refusal("fibers --along 2", "give all three");
  check_refusal("fibers --along 2 --across 0", "--across has 0");
  check_refusal("0,0,0 --along 2 --across 1", "length 0");
  check_refusal("1,0,0,0,-1,0,0,0,1", "positive definite");
  check_refusal("one.csv -o one.csv", "the same file");
}

TEST_CASE("A metric serves points, faces, lines and the globe, but no network", "[cli]") {
  const Shell shell;
  shell.write("s.msh", two_faces);
  shell.write("wire.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nl 1 2 3\n");
  check_times(shell, "s.msh --columns x,y --source 0 --metric 4,0,0,1", {0, 2, 1, std::sqrt(5)});
  check_times(shell, "wire.obj --source 0 --metric 1,0,0 --along 2 --across 1", {0, 0.5, 1.5});
  check_times(shell, "line.csv --source 0 --metric 4,0,0,1", {0, 2, 4, 6, 8});
  check_times(shell, "line.csv --source 0 --graph knn --metric cost,0 --along 2 --across 1",
              {0, 0.5, 1, 1.5, 2});

  std::string places = "lat,lon\n";
  for (int k = 0; k < 100; ++k) {
    places += std::to_string(k / 10) + "e-2," + std::to_string(k % 10) + "e-2\n";
  }
  shell.write("places.csv", places);
  const std::string globe =
      "eikonal -q distance places.csv --degrees --source 0 --metric 1,0 --along 2 --across 1 ";
  for (const char* const graph : {"", "--graph knn"}) {
    const Values times = shell.values(globe + graph);
    CHECK((std::abs(times[9] - 5004) < 1 && std::abs(times[90] - 10008) < 1));
  }
  shell.check_fails(globe + "--order high", 2, "needs a mesh");
  shell.write("places.csv", "lon,lat\n0,0\n90,0\n0,90\n");
  shell.check_fails(globe, 2, "too far apart");

  shell.write("roads.csv", "from,to,length\n0,1,2\n");
  shell.check_fails("eikonal -q distance roads.csv --source 0 --metric m", 2, "leave out --metric");
}

}  // namespace testing
