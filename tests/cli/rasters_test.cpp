#include "cli/maps.hpp"
#include "cli/shell.hpp"

namespace testing {
namespace {

/// A U of cells 10 wide, whose first is centered on (105, 25).
constexpr const char* u_map =
    "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 10\ncellsize 10\nNODATA_value -1\n2 -1 2\n2 2 2\n";

}  // namespace

TEST_CASE("A map keeps its place, its cell size and its gaps", "[cli]") {
  const Shell shell;
  shell.write("u.asc", u_map);
  shell.write("u.prj", "PROJCS[]");
  CHECK(shell.run("eikonal travel-time u.asc --source 0 --order first") ==
        "x,y,time\n105,25,0\n115,25,inf\n125,25,20\n105,15,5\n115,15,10\n125,15,15\n");
  shell.run(
      "eikonal travel-time u.asc --source-at 105,25 --order first -o t.asc --nearest n.vtk --plot "
      "t.png");
  CHECK(shell.text("t.asc") ==
        "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 10\ncellsize 10\nNODATA_value -9999\n0 -9999 "
        "20\n5 10 15\n");
  CHECK(shell.text("t.prj") == "PROJCS[]");
  CHECK(shell.text("n.vtk").find("ORIGIN 105 15 0") != std::string::npos);
  CHECK(shell.values("eikonal travel-time u.asc --spacing 1 --source-at 0,2 --order first")[0] ==
        2);
  CHECK(shell.run("eikonal info u.asc").find("no_data: 1") != std::string::npos);
  shell.check_fails("eikonal travel-time -q u.asc --source-at 25,105", 2,
                    "(105, 25) and (125, 15)");
  shell.check_fails("eikonal travel-time -q u.asc --source 1", 2, "obstacle");
  shell.check_fails("eikonal distance u.asc --source 0", 1, "travel-time");
}

TEST_CASE("On a map the command says what is amiss with a position or a unit", "[cli]") {
  const Shell shell;
  shell.write("u.asc", u_map);
  shell.check_fails("eikonal travel-time -q u.asc --source-at 25,105", 2,
                    "swapped: the order is x, y");
  CHECK(shell.values("eikonal travel-time u.asc --source 0 --receiver-at 115,25") ==
        Values{HUGE_VAL});
  CHECK((shell.said("(115, 25) lies where there is no data") && !shell.said("--degrees")));
  CHECK(shell.values("eikonal travel-time u.asc --source 0 --receiver-at 112,25")[0] < HUGE_VAL);
  CHECK_FALSE(shell.said("is inf"));

  shell.write("d.asc", "ncols 2\nnrows 1\nxllcorner 179.95\nyllcorner 4\ncellsize .001\n1 1\n");
  shell.run("eikonal travel-time d.asc --source 0");
  CHECK(shell.said("give --degrees"));
  shell.check_fails("eikonal travel-time -q d.asc --source-at 0,0", 2,
                    "(179.9505, 4.0005) and (179.9515, 4.0005)\n");
  shell.write("d.prj", "PROJCS[]");
  shell.run("eikonal travel-time d.asc --source 0");
  CHECK_FALSE(shell.said("--degrees"));
}

TEST_CASE("A table of positions and speeds is the grid that its rows describe", "[cli]") {
  const Shell shell;
  shell.write("t.csv", "speed,Y (m),X (m)\n2,7,4\n2,5,0\n2,5,4\n2,7,0\n2,5,8\n");
  CHECK(shell.run("eikonal travel-time t.csv --source 2 --order first --receiver 0,1,4") ==
        "source,0,1,4\n2,1,2,2\n");
  CHECK(shell.said("1 node has no data"));
  CHECK(shell.run("eikonal travel-time t.csv --source-at 4,7")
            .starts_with("\"X (m)\",\"Y (m)\",time\n4,7,0\n"));
  shell.write("mask.txt", "0\n0\n1\n0\n0\n");
  CHECK(shell.values("eikonal travel-time t.csv --source-mask mask.txt --order first")[4] == 2);
  shell.write("bare.txt", "0 0 4\n0 1 4\n0 2 4\n.5 0 4\n.5 1 4\n.5 2 4\n");
  CHECK(shell.values("eikonal travel-time bare.txt --source 0")[2] == 0.5);
  CHECK(shell.values("eikonal travel-time line.csv --source 0 --order first") ==
        Values{0, 1, 3, 5, 7});
  CHECK(shell.values("eikonal travel-time line.csv --source 0 --order first --columns x,id")[1] ==
        0.5);
  shell.check_fails(R"(printf 'x,y,v\n0,0,1\n1,0,1\n2.5,0,1\n' | eikonal travel-time - --source 0)",
                    2, "not evenly spaced");
  shell.check_fails(R"(printf 'x,y,v\n0,0,1\n1,0,1\n0,0,2\n' | eikonal travel-time - --source 0)",
                    2, "row 2");
  shell.check_fails(R"(printf 'x,y,vp,vs\n0,0,1,1\n' | eikonal travel-time - --source 0)", 2,
                    "--columns");
}

TEST_CASE("In a gray image white is a speed of 1, as true is in an array", "[cli]") {
  const Shell shell;
  // One row: white, white, black.
  shell.run(
      "echo "
      "iVBORw0KGgoAAAANSUhEUgAAAAMAAAABCAAAAAA+i0toAAAADElEQVR4nGP4/58BAAT/Af9dfQKHAAAAAElFTkSuQmCC"
      " | base64 -d >maze.png");
  CHECK(shell.values("eikonal travel-time maze.png --source 0") == Values{0, 1, HUGE_VAL});
  shell.write("maze.pgw", "10\n0\n0\n-10\n105\n25\n");
  CHECK(shell.values("eikonal travel-time maze.png --source-at 105,25") == Values{0, 10, HUGE_VAL});
  shell.write("mask.npy", std::string("\x93NUMPY\1\0\x38\0", 10) +
                              "{'descr': '|b1', 'fortran_order': False, 'shape': (2,)}\n\xff\xff");
  CHECK(shell.values("eikonal travel-time mask.npy --source 0") == Values{0, 1});
  shell.run("eikonal distance line.csv --source 0 --plot colors.png");
  shell.check_fails("eikonal travel-time colors.png --source 0", 2, "shades of gray");
}

#if defined(EIKONAL_HAS_GDAL)
TEST_CASE("The command says what range an image has, and that it has further pages", "[cli]") {
  const Shell shell;
  shell.write("white.pgm", "P5 2 1 255\n\xff\xff");
  shell.run("eikonal travel-time white.pgm --source 0");
  CHECK(shell.said("speeds, from 255 to 255"));

  const auto number = [](int value, std::size_t size) {
    return bytes_in_order(value, std::endian::little).substr(0, size);
  };
  // A page is one pixel, at this byte of the file. It takes 78 bytes.
  const auto page = [&](int pixel, int next) {
    std::string tags = number(6, 2);
    for (const auto& [tag, value] :
         {std::pair(256, 1), {257, 1}, {258, 8}, {262, 1}, {273, pixel}, {279, 1}}) {
      tags += number(tag, 2) + number(3, 2) + number(1, 4) + number(value, 4);
    }
    return tags + number(next, 4);
  };
  shell.write("two.tif", "II" + number(42, 2) + number(10, 4) + "\3\7" + page(8, 88) + page(9, 0));
  shell.run("eikonal travel-time two.tif --source 0");
  CHECK((shell.said("from 3 to 3") && shell.said("GTIFF_DIR:2:two.tif")));
  shell.run("eikonal travel-time GTIFF_DIR:2:two.tif --source 0");
  CHECK(shell.said("from 7 to 7"));
}

TEST_CASE("GeoTIFF goes out and in with its place, its gaps and its projection", "[cli]") {
  const Shell shell;
  shell.write("u.asc", u_map);
  const std::string globe =
      R"(GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]])";
  shell.write("u.prj", globe);
  shell.run("eikonal travel-time u.asc --source 0 -o globe.tif");
  shell.run("eikonal travel-time globe.tif --costs --source 0");
  CHECK(shell.said("on the globe, in meters"));
  shell.write("u.prj", R"(PROJCS["Plain",)" + globe +
                           R"(,PROJECTION["Transverse_Mercator"],UNIT["metre",1]])");
  shell.run("eikonal travel-time u.asc --source 0 --order first -o t.tif");
  CHECK(
      shell.run("eikonal info - <t.tif")
          .starts_with(
              "nodes: 6\nshape: [2, 3]\nspacing: [10, 10]\nfirst: [105, 25]\nlast: [125, 15]\nmin: "
              "[0]\nmax: [20]\nno_data: 1\nprojection: \"PROJCS"));
  CHECK(shell.values(
            "eikonal travel-time t.tif --costs --source 0 --order first -o - --nearest n.img")[3] ==
        50);
  shell.write("cut.tif", shell.text("t.tif").substr(0, shell.text("t.tif").size() - 20));
  shell.check_fails("eikonal travel-time cut.tif --source 0", 1, "GDAL says");
  shell.check_fails("eikonal travel-time u.asc --source 0 -o t.jpg", 2, "must be one of");
  shell.check_fails("eikonal travel-time -q u.asc --source 0 -o u.bil", 2, "those of the input");
  if (const auto folder = data_folder(); !folder.empty()) {
    CHECK(shell.run("eikonal info '" + (folder / "rasters/pyflwdir_rhine_elv0.tif").string() + "'")
              .find("shape: [682, 997]") != std::string::npos);
  }
}
#endif

TEST_CASE("Without GDAL, GeoTIFF is refused with the name of the package", "[cli]") {
  const Shell shell;
  shell.write("u.asc", u_map);
  shell.write("a.dat", std::string("II*\0", 4));
  const std::string start = "export EIKONAL_GDAL=; eikonal travel-time --source 0 ";
  for (const char* rest : {"a.dat", "u.asc -o t.tif", "u.asc --receiver 2 --paths p.gpkg"}) {
    shell.check_fails(start + rest, 1, "libgdal-dev");
  }
}

}  // namespace testing
