// A map that is written is whole, placed right, and alone.

#include "cli/maps.hpp"
#include "cli/shell.hpp"

namespace testing {

TEST_CASE("A map that is replaced takes its own sidecars with it, and no others", "[cli]") {
  const Shell shell;
  const auto is_there = [&](const char* name) { return exists(shell.path(name)); };
  shell.write("plain.asc", map_of_ones("0,0", "10"));
  shell.write("placed.asc", map_of_ones("500000,0", "10"));
  shell.write("placed.prj", in_utm());
  const std::string placed = "eikonal travel-time placed.asc --source 0 -o t.asc";
  const std::string plain = "eikonal travel-time plain.asc --source 0 -o t.asc";
  shell.run(placed + " && touch t.asc.ovr t.asc.aux.xml t.png t.tif.ovr t2.prj && " + plain);
  CHECK_FALSE((is_there("t.prj") || is_there("t.asc.ovr") || is_there("t.asc.aux.xml")));
  CHECK((is_there("t.png") && is_there("t.tif.ovr") && is_there("t2.prj")));

  shell.run(placed + " && touch t.shp && " + plain);
  CHECK((shell.text("t.prj") == in_utm() && shell.said("t.prj is left as it was")));
  shell.write("t.prj", wgs_84);
  shell.check_fails(placed + " -q", 2, "those of t.shp");
}

TEST_CASE("A map behind a link gets new sidecars too", "[cli]") {
  const Shell shell;
  shell.write("m.asc", map_of_ones("500000,0", "10"));
  shell.write("m.prj", in_utm());
  shell.write("old.prj", wgs_84);
  shell.run(
      "cp m.asc old.asc; touch old.asc.ovr; ln -s old.asc t.asc; eikonal travel-time m.asc "
      "--source 0 -o t.asc");
  CHECK((shell.text("t.prj") == in_utm() && shell.text("old.prj") == in_utm()));
  CHECK((is_symlink(shell.path("t.asc")) && !exists(shell.path("old.asc.ovr"))));
}

TEST_CASE("Paths are written as GeoJSON, with their corners alone", "[cli]") {
  const Shell shell;
  shell.write("m.asc",
              esri_map(5, 5, "0,0", "10", [](int x, int y) { return x * y == 0 ? 1 : 0; }));
  shell.write("m.prj", "EPSG:32632");
  const std::string start = "eikonal travel-time m.asc --source-at 0,0 --paths p.geojson ";
  shell.run(start + "--receiver-at 40,0 --receiver-at 30,30");
  CHECK(
      shell.text("p.geojson") ==
      R"({"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": )"
      R"("urn:ogc:def:crs:EPSG::32632"}}, "features": [)"
      "\n"
      R"json({"type": "Feature", "properties": {"receiver": "(40, 0)", "time": 40}, "geometry": )json"
      R"({"type": "LineString", "coordinates": [[0, 0], [40, 0]]}})"
      "\n]}\n");

  shell.write("roads.csv", "from,to,km\nA,B,1\nB,C,1\nC,D,1\n");
  shell.write("towns.csv", "name,lat,lon\nA,50,7\nB,50,8\nC,50,9\nD,51,9\n");
  shell.run(
      "eikonal distance roads.csv --coordinates towns.csv --source A --receiver D --paths p.json");
  CHECK(shell.text("p.json").find("[[7, 50], [9, 50], [9, 51]]") != std::string::npos);
  CHECK(shell.text("p.json").find("crs") == std::string::npos);
}

TEST_CASE("A map has north up, whatever order its input had", "[cli]") {
  const Shell shell;
  const std::string expected = "ncols 3\nnrows 2\nxllcorner 9.5\nyllcorner 49.5\ncellsize 1\n";
  shell.write("t.csv", "lat,lon,speed\n50,10,1\n50,11,1\n50,12,1\n51,10,0\n51,11,1\n51,12,1\n");
  eikonal::write_npy(shell.path("t.npy"), Eigen::VectorXd{{1, 1, 1, 0, 1, 1}}, {2, 3});
  for (const std::string input :
       {"t.csv", "t.csv --columns lat,lon,speed", "t.npy --degrees --origin 50,10"}) {
    shell.run("eikonal travel-time --source 0 -o t.asc " + input);
    CHECK(shell.text("t.asc").starts_with(expected + "NODATA_value -9999\n-9999 "));
    CHECK(shell.text("t.asc").find("\n0 ") != std::string::npos);
    CHECK(shell.text("t.prj").starts_with("GEOGCS"));
  }
  shell.run("eikonal travel-time t.npy --source 0 --initial -9999 -o t.asc");
  CHECK(shell.text("t.asc").find("NODATA_value -99999\n-9999 -9998 -9997\n-99999 ") !=
        std::string::npos);
}

TEST_CASE("Help that cannot be written is a failure", "[cli]") {
  const Shell shell;
  shell.check_fails("eikonal --help >/dev/full", 1, "cannot write");
  shell.check_fails("eikonal --version >/dev/full", 1, "cannot write");
}

#if defined(EIKONAL_HAS_GDAL)
TEST_CASE("Each format of GDAL's keeps a map's place and gaps, or is refused", "[cli]") {
  const Shell shell;
  shell.write("t.csv", "x,y,speed\n500005,6000005,1\n500015,6000005,1\n500005,6000015,2\n");
  const std::string start = "eikonal -q travel-time t.csv --source 0 --order first -o ";
  const auto cells = [&](const std::string& name) {
    return shell.run(start + name + " && eikonal travel-time --costs --source 2 " + name);
  };
  const std::string expected = cells("t.asc");
  for (const char* name : {"t.tif", "t.rst", "t.bil", "t.ers", "t.img", "t.nc", "t.sdat"}) {
    CHECK(cells(name) == expected);
  }
  CHECK(shell.run("eikonal info t.bil").find("no_data: 1") != std::string::npos);
  shell.check_fails(start + "t.gtx", 2, "this format would lose");
  CHECK_FALSE(exists(shell.path("t.gtx")));
}

TEST_CASE("A map leaves the files of another map of its stem", "[cli]") {
  const Shell shell;
  shell.write("m.asc", map_of_ones("0,0", "10"));
  const std::string start = "eikonal -q travel-time m.asc --source 0 -o ";
  shell.check_fails("touch a.flt a.hdr; " + start + "a.bil", 2, "those of a.flt");
  shell.check_fails("touch a; " + start + "a.ers", 2, "would replace a;");

  // Without its own place, a TIFF is read with the world file of the JPEG.
  shell.write("b.wld", "1\n0\n0\n-1\n5\n5\n");
  eikonal::write_npy(shell.path("one.npy"), Eigen::MatrixXd::Ones(2, 2));
  shell.run("touch b.jpg; eikonal travel-time one.npy --origin 0.5,0.5 --source 0 -o b.tif && " +
            start + "b.tif");
  CHECK(exists(shell.path("b.wld")));

  shell.write("m.prj", "EPSG:3035");
  shell.run(start + "c.asc && " + start + "c.bil");
  shell.write("m.prj", "EPSG:32632");
  shell.check_fails(start + "c.bil", 2, "those of c.asc");
  shell.run(start + "c.bil --nearest c.asc");
}

TEST_CASE("A map that does not fit on the disk leaves the old one", "[cli]") {
  const Shell shell;
  shell.write("m.asc", map_of_ones("0,0", "10", 60, 60));
  const std::string name = GENERATE("t.bil", "t.tif", "t.rst", "t.asc");
  const std::string start = "eikonal -q travel-time m.asc -o " + name + " --source ";
  shell.run(start + "0");
  const std::string before = shell.text(name);
  const auto entries = shell.entries();
  shell.check_fails("ulimit -f 4; " + start + "7", 1, name);
  CHECK((shell.text(name) == before && shell.entries() == entries));
}

TEST_CASE("GDAL writes a projection of any spelling, into maps and into paths", "[cli]") {
  const Shell shell;
  shell.write("m.asc", map_of_ones("500000,6000000", "10"));
  shell.write("m.prj", "Projection UTM\nZone 32\nDatum WGS84\nUnits METERS\nParameters\n");
  const std::string start = "eikonal -q travel-time m.asc --source 0 --receiver 24 ";
  shell.run("touch t.tif.aux.xml t.prj; " + start + "-o t.tif --paths p.gpkg");
  CHECK((!exists(shell.path("t.tif.aux.xml")) && exists(shell.path("t.prj"))));
  CHECK(shell.run("eikonal info t.tif").find("32632") != std::string::npos);
  CHECK(shell.text("p.gpkg").find("Transverse_Mercator") != std::string::npos);
  CHECK(shell.text("p.gpkg").find(bytes_in_order(500040.0, std::endian::little) +
                                  bytes_in_order(6e6, std::endian::little)) != std::string::npos);
  shell.write("m.prj", "+proj=laea +lat_0=52 +lon_0=10 +ellps=GRS80 +units=m");
  CHECK(shell.run("eikonal travel-time m.asc --source 0 -o t.ers 2>&1")
            .find("drops its projection") != std::string::npos);
  shell.write("m.prj", "a projection of my own");
  shell.check_fails(start + "-o t.tif", 1, "does not understand the input's projection");
}
#endif

}  // namespace testing
