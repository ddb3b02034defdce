#include "cli/maps.hpp"
#include "cli/shell.hpp"

#include <numbers>

namespace testing {
namespace {

/// A map of 21 × 21 cells, 10 apart, whose first node is at (0, 200).
template <class Value>
std::string square_map(const Value& value) {
  std::string text = "ncols 21\nnrows 21\nxllcenter 0\nyllcenter 0\ncellsize 10\n";
  for (int y = 200; y >= 0; y -= 10) {
    for (int x = 0; x <= 200; x += 10) {
      text += std::to_string(value(x, y)) + " ";
    }
  }
  return text;
}

}  // namespace

TEST_CASE("travel-time takes a drift, a metric and heights in the map's own directions", "[cli]") {
  const Shell shell;
  shell.write("speed.asc", square_map([](int, int) { return 2.0; }));
  shell.write("north.asc", square_map([](int, int) { return 1.0; }));
  shell.write("ramp.asc", square_map([](int x, int) { return 0.75 * x; }));
  const auto time = [&](const std::string& flags, const std::string& to) {
    return shell.values("eikonal travel-time " + flags + " --source-at 100,100 --receiver-at " + to)
        .back();
  };
  CHECK_THAT(time("speed.asc --drift 0,1", "100,190"), WithinRel(30, 1e-9));
  CHECK_THAT(time("speed.asc --drift 0,north.asc", "100,10"), WithinRel(90, 1e-9));
  CHECK_THAT(time("speed.asc --metric 1,0.5,0.5,4", "160,160"), WithinRel(30 * std::sqrt(6), 1e-9));
  CHECK_THAT(time("speed.asc --metric 1,0.5,0.5,4", "100,160"), WithinRel(60, 1e-9));
  CHECK_THAT(time("speed.asc --heights ramp.asc", "180,100"), WithinRel(50, 1e-9));
  CHECK_THAT(time("ramp.asc --speed 2", "180,100"), WithinRel(50, 1e-9));

  eikonal::write_npy(shell.path("one.npy"), Eigen::VectorXd::Ones(6), {2, 3});
  eikonal::write_npy(shell.path("wind.npy"), Eigen::Vector2d(0, 0.5).replicate(6, 1), {2, 3, 2});
  CHECK_THAT(
      shell.values("eikonal travel-time one.npy --drift wind.npy --source 0 --receiver 2").back(),
      WithinRel(2 / 1.5, 1e-9));

  const std::string start = "eikonal -q travel-time speed.asc --source 0 ";
  shell.check_fails(start + "--drift 3,0", 2, "slower than the front");
  shell.check_fails(start + "--drift 1", 2, "--drift has 1 value;");
  shell.check_fails(start + "--drift wind.npy", 2, "does not fit --drift");
  shell.check_fails(start + "--metric 1,2,2,1", 2, "positive definite");
  shell.check_fails(start + "--heights ramp.asc -o ramp.asc", 2, "the same file as --heights");
}

TEST_CASE("travel-time notes cells that touch at their corners, and can open them", "[cli]") {
  const Shell shell;
  shell.write("road.asc", square_map([](int x, int y) { return x == y ? 1.0 : 100.0; }));
  const std::string start =
      "eikonal travel-time road.asc --costs --source-at 0,0 --receiver-at 200,200 ";
  CHECK(shell.values(start).back() > 10'000);
  CHECK((shell.said("at 20 places") && shell.said("--corners open")));
  CHECK(shell.values(start + "--corners closed").back() > 10'000);
  CHECK(!shell.said("--corners open"));
  CHECK_THAT(shell.values(start + "--corners open").back(),
             WithinRel(200 * std::numbers::sqrt2, 1e-9));
  shell.check_fails(start + "-q --corners open --order first", 2,
                    "--corners open needs high order");
}

TEST_CASE("travel-time walks over heights, in seconds", "[cli]") {
  const Shell shell;
  shell.write("ramp.asc", square_map([](int x, int) { return 0.1 * x; }));
  shell.write("half.asc", square_map([](int, int) { return 0.5; }));
  shell.write("coast.csv", "lat,lon,height\n0,0,5\n0,0.01,5\n0.01,0,5\n0.01,0.01,5\n");
  const auto time = [&](const std::string& flags) {
    return shell.values("eikonal travel-time --walk " + flags).back();
  };
  const auto pace = [](double slope) { return 0.6 * std::exp(3.5 * std::abs(slope + 0.05)); };
  const std::string up = " --source-at 0,100 --receiver-at 200,100";
  CHECK_THAT(time("ramp.asc" + up), WithinRel(200 * pace(0.1), 1e-6));
  CHECK_THAT(time("ramp.asc --source-at 200,100 --receiver-at 0,100"),
             WithinRel(200 * pace(-0.1), 1e-6));
  CHECK_THAT(time("half.asc --heights ramp.asc" + up), WithinRel(400 * pace(0.1), 1e-6));
  CHECK_THAT(time("half.asc --costs --heights ramp.asc" + up), WithinRel(100 * pace(0.1), 1e-6));
  CHECK_THAT(time("coast.csv --source 0 --receiver 1"),
             WithinRel(0.01 * meters_a_degree * pace(0), 1e-6));
  const std::string start = "eikonal -q travel-time ramp.asc --source 0 --walk ";
  shell.check_fails(start + "--order first", 2, "--walk needs high order");
  shell.check_fails(start + "--drift 0,0.1", 2, "leave out --speed, --metric and --drift");
  shell.check_fails(start + "--costs", 2, "the input holds heights");
}

TEST_CASE("travel-time says when a metric turns too fast for the grid", "[cli]") {
  const Shell shell;
  eikonal::write_npy(shell.path("one.npy"), Eigen::VectorXd::Ones(100), {10, 10});
  for (const double turn : {0.002, 0.1}) {
    Eigen::MatrixXd metric(4, 100);
    for (Eigen::Index u = 0; u < 100; ++u) {
      const double angle = turn * static_cast<double>(u % 10);
      const Eigen::Vector2d along(std::cos(angle), std::sin(angle));
      metric.col(u) = (Eigen::Matrix2d::Identity() - (0.99 * along * along.transpose())).reshaped();
    }
    eikonal::write_npy(shell.path("fibers.npy"), metric.reshaped(), {10, 10, 4});
    shell.run("eikonal travel-time one.npy --metric fibers.npy --source 0 --receiver 99");
    CHECK(shell.said("turns too fast") == (turn > 0.01));
  }
}

TEST_CASE("A raster in degrees is solved on the globe", "[cli]") {
  const Shell shell;
  std::string table = "lat,lon,speed\n";
  for (int latitude = -30; latitude <= 30; latitude += 2) {
    for (int longitude = -180; longitude < 180; longitude += 2) {
      table += std::to_string(latitude) + "," + std::to_string(longitude) + ",10\n";
    }
  }
  shell.write("band.csv", table);
  const std::string across = "eikonal travel-time band.csv --source-at 170,0 --receiver-at -170,0";
  CHECK_THAT(shell.values(across).back(), WithinRel(2 * meters_a_degree, 1e-4));
  CHECK(shell.said("wrap around"));
  CHECK_THAT(shell.values(across + " --drift 6,0").back(), WithinRel(1.25 * meters_a_degree, 1e-3));

  eikonal::write_npy(shell.path("one.npy"), Eigen::VectorXd::Ones(9), {3, 3});
  const std::string array = "eikonal -q travel-time one.npy --degrees --source 3 --receiver 4 ";
  CHECK_THAT(shell.values(array + "--origin 59,0").back(), WithinRel(meters_a_degree / 2, 1e-3));
  shell.check_fails(array + "--origin 100,0", 2, "latitude");
  shell.check_fails(array + "--spacing 1,200", 2, "more than once");
}

TEST_CASE("distance measures on the globe when asked, and else hints at it", "[cli]") {
  const Shell shell;
  std::string table = "lat,lon\n";
  for (int k = 0; k < 21 * 21; ++k) {
    table +=
        std::to_string(50 + (k / 21)) + "," + std::to_string(((k % 21) + 350) % 360 - 180) + "\n";
  }
  shell.write("sea.csv", table);
  const std::string across = "eikonal distance sea.csv --source-at 172,60 --receiver-at -172,60";
  const double arc = std::acos(0.75 + (0.25 * std::cos(16 * std::numbers::pi / 180)));
  CHECK_THAT(shell.values(across + " --degrees --paths way.csv").back(),
             WithinRel(6371008.8 * arc, 2e-3));
  const Eigen::VectorXd latitudes = eikonal::read_table(shell.path("way.csv")).numbers("lat");
  CHECK((latitudes.minCoeff() > 59.5 && latitudes.maxCoeff() < 61));
  shell.write("few.csv", "lon,lat\n0,0\n120,0\n0,-90\n");
  CHECK_THAT(shell.values("eikonal distance few.csv --degrees --source 0").at(1),
             WithinRel(120 * meters_a_degree, 1e-9));
  shell.run(across);
  CHECK(shell.said("give --degrees to distance or evolve"));
  shell.check_fails("eikonal -q distance sea.csv --degrees --source-at 60,172", 2,
                    "a latitude is 172");
}

TEST_CASE("On the globe edges are arcs, whichever way the points are joined", "[cli]") {
  const Shell shell;
  shell.write("few.csv", "lon,lat\n0,0\n120,0\n0,-90\n");
  shell.write("high.xyz", "0 0 1000\n120 0 1000\n0 -90 1000\n");
  shell.write("line.obj", "v 0 0 0\nv 120 0 0\nl 1 2\n");
  const auto arc = [&](const std::string& rest) {
    return shell.values("eikonal distance --degrees --source 0 " + rest).at(1) / meters_a_degree;
  };
  CHECK_THAT(arc("few.csv --graph knn"), WithinRel(120, 1e-12));
  CHECK_THAT(arc("few.csv --epsilon 2e7"), WithinRel(120, 1e-12));
  CHECK_THAT(arc("line.obj"), WithinRel(120, 1e-12));
  CHECK_THAT(arc("high.xyz"), WithinRel(120 * (1 + (1000 / 6371008.8)), 1e-12));
  shell.check_fails("eikonal -q distance few.csv --degrees --source 0 --graph knn --order high", 2,
                    "too far apart");

  // So many neighbors would otherwise be left to a cloud, which has only chords.
  shell.run("(echo lon,lat; echo 0,0; LC_ALL=C seq -f %g,0 120 -0.05 0.05) >equator.csv");
  CHECK_THAT(arc("equator.csv --epsilon 1e6"), WithinRel(120, 1e-12));
}

TEST_CASE("Only whole names, with or without a unit, are longitude and latitude", "[cli]") {
  const Shell shell;
  const auto write = [&](const std::string& names) {
    shell.write("t.csv", names + ",speed\n0,0,1\n0,1,1\n1,0,1\n1,1,1\n");
  };
  for (const char* names : {"lateral,longitudinal", "lat (m),long (m)"}) {
    write(names);
    CHECK(shell.values("eikonal travel-time t.csv --source 0")[1] == 1);
    shell.run("eikonal distance t.csv --source 0");
    CHECK_FALSE(shell.said("--degrees"));
  }
  for (const char* names : {"lat_deg,lon_deg", "Latitude (deg),Longitude (deg)", "LAT,LNG"}) {
    write(names);
    CHECK_THAT(shell.values("eikonal travel-time t.csv --source 0")[1],
               WithinRel(meters_a_degree, 1e-9));
    shell.write("t.csv", std::string(names) + "\n0,0\n0,120\n");
    CHECK_THAT(shell.values("eikonal distance t.csv --degrees --source 0")[1],
               WithinRel(120 * meters_a_degree, 1e-9));
  }
}

TEST_CASE("travel-time writes the Jacobian of its table", "[cli]") {
  const Shell shell;
  shell.write("speed.asc", square_map([](int x, int y) { return 100.0 + x + (2 * y); }));
  shell.run(
      "eikonal travel-time speed.asc --source-at 5,5 --source-at 0,200 --receiver-at 190,33 "
      "--receiver 7,100 --jacobian j.mtx --table t.npy");
  // The command counts from the north, and the library from the south.
  const eikonal::Raster map = eikonal::read_esri_ascii(shell.path("speed.asc"));
  const Eigen::VectorXd costs = map.values.reshaped(map.grid.shape[1], map.grid.shape[0])
                                    .rowwise()
                                    .reverse()
                                    .reshaped()
                                    .cwiseInverse();
  const Eigen::VectorXd times = eikonal::read_matrix_market(shell.path("j.mtx")) * costs;
  REQUIRE(times.size() == 6);
  CHECK(times.isApprox(eikonal::read_npy(shell.path("t.npy")).values, 1e-12));

  shell.write("rows.csv", "x,y,cost\n1,1,5\n0,0,1\n1,0,1\n0,1,5\n");
  shell.run("eikonal travel-time rows.csv --source 1 --receiver 2 --jacobian j.mtx");
  CHECK(Eigen::MatrixXd(eikonal::read_matrix_market(shell.path("j.mtx")))
            .isApprox(Eigen::RowVector4d(0, 0.5, 0.5, 0)));
  shell.check_fails("eikonal travel-time speed.asc --source 0 --jacobian j.mtx", 2,
                    "need receivers");
}

}  // namespace testing
