// What the coordinates of a map mean, with GDAL and without it.

#include "cli/maps.hpp"
#include "cli/shell.hpp"

namespace testing {
namespace {

constexpr const char* in_feet = R"(UNIT["foot",0.3048])";

/// The start of a script, with and without GDAL.
std::string with_or_without_gdal() {
  return GENERATE("eikonal ", "export EIKONAL_GDAL=; eikonal ");
}

}  // namespace

TEST_CASE("A map in degrees is solved on its globe, however that is spelled", "[cli]") {
  const Shell shell;
  const std::string start = with_or_without_gdal();
  shell.write("m.asc", map_of_ones("10,60", "0.01"));
  const auto length = [&](const std::string& projection, const char* from = "10,60") {
    shell.write("m.prj", projection);
    return shell.values(start + "travel-time m.asc --receiver-at 10.04,60 --source-at " + from)
        .back();
  };
  for (const std::string& projection :
       {std::string(wgs_84), "\xef\xbb\xbf\r\n" + std::string(wgs_84),
        with_heights(wgs_84, R"(UNIT["metre",1])"),
        std::string("Projection GEOGRAPHIC\r\nDatum WGS84\r\nUnits DD\r\nParameters\r\n"),
        std::string("EPSG:4326\n"), std::string("+proj=longlat +datum=WGS84"),
        std::string(R"(GEODCRS["G",DATUM["D",ELLIPSOID["E",6378137,298.26]],CS[ellipsoidal,2],)"
                    R"(AXIS["lat",north,ANGLEUNIT["degree",0.01745329252]],)"
                    R"(AXIS["lon",east,ANGLEUNIT["degree",0.01745329252]]])")}) {
    CAPTURE(projection);
    CHECK_THAT(length(projection), WithinRel(0.02 * meters_a_degree, 1e-6));
  }
  CHECK_THAT(length(wgs_84, "-350,60"), WithinRel(0.02 * meters_a_degree, 1e-6));
  const std::string mars =
      R"(GEOGCS["Mars",DATUM["Mars",SPHEROID["Mars",3396190,169.9]],PRIMEM["Zero",0],)";
  const double radian = 3396190 * 0.04 * std::numbers::pi;
  CHECK_THAT(length(mars + R"(UNIT["degree",0.0174532925199433]])"), WithinRel(radian / 360, 1e-6));
  CHECK_THAT(length(mars + R"(UNIT["grad",0.015707963267949]])"),
             WithinRel(radian / 200 * std::cos(0.3 * std::numbers::pi), 1e-6));
  CHECK_THAT(length("a projection of my own"), WithinRel(0.04, 1e-9));
  CHECK(shell.said("the projection is not understood"));
}

TEST_CASE("Where a projection's scale is far from true, lengths are on the ground", "[cli]") {
  const Shell shell;
  const std::string start = with_or_without_gdal() + "travel-time m.asc --source 10 --receiver 14";
  shell.write("m.asc", map_of_ones("1000000,8399538", "100"));  // Its middle is at 60° north.
  shell.write("m.prj", "EPSG:3857");
  const double ground = 200 / std::sqrt(1 - (0.75 * 0.00669438));
  CHECK_THAT(shell.values(start).back(), WithinRel(ground, 1e-4));
  CHECK(shell.said("lengths are on the ground, in meters"));
  CHECK_THAT(shell.values(start + " --drift 0.25,0").back(), WithinRel(ground / 1.25, 1e-4));
  CHECK_THAT(shell.values(start + " --metric 4,0,0,1 --order first").back(),
             WithinRel(2 * ground, 1e-4));

  // Once around the equator, in 40 cells.
  shell.write("m.asc", map_of_ones("-19536570.6342,-2003750.83428", "1001875.41714", 40));
  CHECK_THAT(shell.values(start + "0 --source 80 --receiver 119").back(),
             WithinRel(1001875.4, 1e-3));

  shell.write("m.asc", map_of_ones("500000,6000000", "100"));
  shell.write("m.prj", in_utm(in_feet));
  CHECK_THAT(shell.values(start).back(), WithinRel(400, 1e-12));
  CHECK(shell.said("lengths are in feet"));
  CHECK(shell.said("its scale") == (start.starts_with("export") || !has_gdal));
}

TEST_CASE("Heights in another stated unit are converted", "[cli]") {
  const Shell shell;
  const std::string start = with_or_without_gdal() + "travel-time m.asc --source 10 --receiver 14 ";
  shell.write("m.asc", esri_map(5, 5, "500000,0", "10", [](int x, int) { return 3.048 * x; }));
  shell.write("m.prj", with_heights(in_utm(in_feet), R"(UNIT["metre",1])"));
  CHECK_THAT(shell.values(start + "--speed 1").back(), WithinRel(40 * std::numbers::sqrt2, 1e-9));
  CHECK(shell.said("heights are converted from meters to feet"));
  shell.write("meters.asc", esri_map(5, 5, "0,0", "3.048", [](int x, int) { return 3.048 * x; }));
  CHECK_THAT(
      shell.values(start + "--walk").back(),
      WithinRel(shell.values("eikonal travel-time meters.asc --walk --source 10").at(14), 1e-4));
  shell.write("m.prj", in_utm(in_feet));
  CHECK_THAT(shell.values(start + "--speed 1").back(), WithinRel(std::hypot(40, 12.192), 1e-9));
  CHECK(shell.said("heights are taken to be in feet"));
}

TEST_CASE("A scan is measured as its coordinate system says", "[cli]") {
  const Shell shell;
  const std::string start = with_or_without_gdal() + "distance s.las --source 0 --receiver 5 ";
  shell.write("s.las", lidar(wgs_84, {10, 60}, 1e-4));
  CHECK_THAT(shell.values(start).back(), WithinRel(std::hypot(2.5e-4 * meters_a_degree, 5), 1e-4));
  shell.write("s.las", lidar(with_heights(in_utm(), in_feet), {5e5, 6e6}, 1));
  CHECK_THAT(shell.values(start).back(), WithinRel(5 * std::hypot(1, 0.3048), 1e-6));

  shell.write("s.las", lidar("", {1e6, 8399738}, 2));
  shell.write("s.prj", "EPSG:3857");
  CHECK_THAT(shell.values(start + "--paths p.csv").back(),
             WithinRel(5 * std::hypot(1.0025, 1), 1e-4));
  const eikonal::Matrix<double> way = eikonal::read_geometry(shell.path("p.csv")).points;
  CHECK((way.bottomRows(1) - Eigen::RowVector3d(1e6 + 10, 8399738, 5)).norm() < 1e-4);
}

TEST_CASE("A longitude means the same modulo 360", "[cli]") {
  const Shell shell;
  shell.write("m.asc", map_of_ones("-180,-10", "10", 37, 3));
  shell.write("m.prj", wgs_84);
  const auto times = shell.values("eikonal travel-time m.asc --source-at 170,0 --order first");
  CHECK(shell.said("repeats 1 meridian"));
  CHECK((times.size() == 111 && times[37] == times[73]));
  CHECK_THAT(times[38], WithinRel(20 * meters_a_degree, 1e-9));

  // The layer counts from 0, and the map from −180.
  shell.write("m.asc", map_of_ones("-180,-10", "10", 36, 3));
  shell.write("mask.asc",
              esri_map(36, 3, "0,-10", "10", [](int x, int) { return x == 35 ? 1 : 0; }));
  CHECK(
      shell.values("eikonal travel-time m.asc --source-mask mask.asc --receiver-at -10,0").back() ==
      0);

  shell.write("t.csv", "lon,lat,speed\n179,0,1\n180,0,1\n-179,0,1\n179,1,1\n180,1,1\n-179,1,1\n");
  CHECK_THAT(shell.values("eikonal travel-time t.csv --source 0 --receiver-at -179,0").back(),
             WithinRel(2 * meters_a_degree, 1e-6));
}

TEST_CASE("A table of an angle and a radius is a section of the globe", "[cli]") {
  const Shell shell;
  const std::string angle = GENERATE("lon", "lat");
  std::string rows;
  for (int k = 0; k < 61 * 41; ++k) {
    rows += std::to_string(k % 61) + "," + std::to_string(60 + (k / 61)) + ",1\n";
  }
  shell.write("t.csv", angle + ",radius,speed\n" + rows);
  const std::string start = "eikonal -q travel-time t.csv --source-at 0,100 --receiver-at 60,100";
  CHECK_THAT(shell.values(start + " --plot t.png").back(), WithinRel(100, 1e-3));
  shell.write("t.csv", angle + ",depth,speed\n" + rows);
  shell.check_fails(start, 2, "but this one has " + angle + ", depth");
}

#if defined(EIKONAL_HAS_GDAL)
TEST_CASE("NetCDF is placed by its coordinates and their units, or refused", "[cli]") {
  const Shell shell;
  const Dimension north{"lat", "degrees_north", {60, 60.25, 60.5}};
  const Dimension east{"lon", "degrees_east", {10, 10.25, 10.5, 10.75, 11}};
  const std::string across = " --source-at 10,60 --receiver-at 11,60";
  shell.write("f.nc", netcdf(north, east));
  CHECK_THAT(shell.values("eikonal travel-time f.nc" + across).back(),
             WithinRel(meters_a_degree / 2, 1e-4));
  shell.write("f.nc", netcdf({"lon", "degrees_east", {10, 11}}, north));
  shell.check_fails("eikonal travel-time f.nc --source 0", 2, "in the order lon, lat");

  shell.write("f.nc", netcdf(north, east, {"u", "v"}));
  shell.check_fails("eikonal travel-time f.nc --source 0", 2, "NETCDF:f.nc:u, NETCDF:f.nc:v");
  CHECK_THAT(shell.values("eikonal travel-time NETCDF:f.nc:v" + across).back(),
             WithinRel(meters_a_degree / 4, 1e-4));
  shell.check_fails("eikonal travel-time NETCDF:f.nc:v --source 0 -o f.nc", 2, "the same file");

  shell.write("f.nc", netcdf({"y", "km", {0, 5, 10}}, {"x", "km", {0, 2, 4}}));
  CHECK_THAT(shell.values("eikonal travel-time f.nc --source-at 0,0 --receiver-at 4,10").back(),
             WithinRel(std::hypot(4, 10), 1e-9));
  CHECK(shell.said("lengths are in kilometers"));
  shell.write("f.nc", netcdf({"y", "m", {0, 5, 30}}, {"x", "m", {0, 2, 4}}));
  shell.check_fails("eikonal travel-time f.nc --source 0", 2, "y are not evenly spaced");
  shell.run("eikonal travel-time f.nc --source 0 --spacing 1");

  // GDAL names the axes of such a map longitude and latitude.
  shell.write("m.asc", map_of_ones("0,0", "2"));
  shell.run("eikonal travel-time m.asc --source 0 -o flat.nc");
  shell.run("eikonal travel-time flat.nc --costs --source 0");
  CHECK_FALSE(shell.said("globe"));
}

TEST_CASE("NetCDF's coordinates count in any precision and unit, and in a single row", "[cli]") {
  const Shell shell;
  shell.write("f.nc",
              netcdf({"y", "m", {6e6, 6e6 + 2.25, 6e6 + 4.5}, true}, {"x", "m", {0, 2, 4}}));
  CHECK(shell.values("eikonal travel-time f.nc --source 0 --receiver 6").back() == 4.5);

  shell.write("f.nc",
              netcdf({"lat", "degrees_north", {60}}, {"lon", "degrees_east", {10, 10.5, 11}}));
  CHECK_THAT(shell.values("eikonal travel-time f.nc --source 0 --receiver 2").back(),
             WithinRel(meters_a_degree / 2, 1e-4));

  shell.write("f.nc",
              netcdf({"y", "km", {0, 5, 10}}, {"x", "km", {496, 498, 500}}, {"v"}, in_utm()));
  shell.write("at.csv", "lon,lat\n9,0\n");
  shell.run("eikonal travel-time f.nc --source 0 --receiver 1 -o t.tif --paths p.json");
  CHECK(shell.text("p.json").find("32632") == std::string::npos);
  for (const std::string input : {"f.nc", "t.tif --costs"}) {
    shell.run("eikonal travel-time --source 0 --receiver-at-file at.csv " + input);
    CHECK(shell.said("lengths are in kilometers"));
  }
  CHECK_THAT(
      shell.values("eikonal travel-time f.nc --source-at 496,0 --receiver-at-file at.csv").back(),
      WithinRel(4, 1e-6));
}

TEST_CASE("A polar map is measured on the ground, and takes places in degrees", "[cli]") {
  const Shell shell;
  shell.write("m.asc", map_of_ones("-4000000,-4000000", "100000", 81, 81));
  shell.write("m.prj", "+proj=laea +lat_0=90 +R=6371008.8");
  shell.write("from.csv", "lat,lon\n55,0\n");
  shell.write("to.csv", "lon,lat\n90,55\n");
  const double arc = std::acos(std::pow(std::sin(55 * std::numbers::pi / 180), 2));
  CHECK_THAT(
      shell.values("eikonal travel-time m.asc --source-at-file from.csv --receiver-at-file to.csv")
          .back(),
      WithinRel(6371008.8 * arc, 2e-4));
}
#endif

}  // namespace testing
