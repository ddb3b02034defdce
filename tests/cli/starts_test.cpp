// Where and when fronts start on a map.

#include "cli/maps.hpp"
#include "cli/shell.hpp"

namespace testing {

TEST_CASE("A position in the outer half of a map's cell stays where it is", "[cli]") {
  const Shell shell;
  shell.write("m.asc", map_of_ones("50,50", "100"));
  const std::string start = "eikonal travel-time m.asc --source-at 1,10 ";
  CHECK_THAT(shell.values(start + "--receiver-at 499,10").back(), WithinRel(498, 1e-9));
  CHECK_THAT(shell.values(start + "--receiver-at 1,490 --drift 0,0.5").back(),
             WithinRel(320, 1e-9));
  CHECK_THAT(shell.values(start + "--receiver-at 499,10 --walk").back(),
             WithinRel(498 * 0.6 * std::exp(0.175), 0.015));
  const Values field = shell.values(start + "--nearest n.asc --plot t.png");
  REQUIRE(field.size() == 25);
  CHECK_THAT(field[4], WithinRel(std::hypot(449, 440), 1e-9));
  shell.run(start + "--receiver-at 499,10 --jacobian j.mtx");
  const Eigen::MatrixXd rates = eikonal::read_matrix_market(shell.path("j.mtx"));
  CHECK(rates.cols() == 25);
  CHECK_THAT(rates.rightCols(5).sum(), WithinRel(498, 1e-6));
}

TEST_CASE("The outer half of a cell ends at a pole, and at the last time wanted", "[cli]") {
  const Shell shell;
  shell.write("m.asc", map_of_ones("50,50", "100"));
  shell.run(
      "eikonal travel-time m.asc --source-at 1,1 --receiver-at 499,1 --max-time 460 --paths p.json "
      "--jacobian j.mtx --table t.csv");
  CHECK((shell.text("t.csv").ends_with(",inf\n") && shell.said("has no path")));
  CHECK(eikonal::read_matrix_market(shell.path("j.mtx")).nonZeros() == 0);
  shell.write("m.asc", map_of_ones("0,70", "5"));
  shell.check_fails("eikonal -q travel-time m.asc --degrees --source-at 0,92", 2,
                    "outside the grid");
}

TEST_CASE("A table's coordinates may be in different units", "[cli]") {
  const Shell shell;
  shell.write("t.csv", "x (km),depth (m),speed\n0,0,1\n3,0,1\n0,4000,1\n3,4000,1\n");
  CHECK_THAT(shell.values("eikonal travel-time t.csv --source-at 0,0 --receiver-at 3,4000").back(),
             WithinRel(5, 1e-9));
  CHECK(shell.said("lengths are in kilometers"));
}

TEST_CASE("Sources start at their times, and an earlier front overruns a late one", "[cli]") {
  const Shell shell;
  eikonal::write_npy(shell.path("one.npy"), Eigen::MatrixXd::Ones(3, 61));
  shell.write("shots.csv", "row,column,time\n0,0,7\n0,60,0\n0,30,99\n");
  shell.write("nodes.csv", "node;Time (s)\n0;7\n60;0\n30;99\n");
  for (const std::string given : {"--source-at-file shots.csv", "--source-file nodes.csv"}) {
    const std::string start = "eikonal travel-time one.npy --order first " + given;
    CHECK(shell.values(start + " --receiver-at 0,0") == Values{7, 60, 129});
    const Values field = shell.values(start);
    CHECK((field[0] == 7 && field[20] == 27 && field[30] == 30));
  }
  CHECK(shell.values("eikonal travel-time one.npy --source 0 --initial 2 --receiver 5").back() ==
        7);
  shell.write("timed.csv", "x,y,time\n0,0,7\n4,0,0\n");
  CHECK(shell.values("eikonal distance line.csv --source-at-file timed.csv") ==
        Values{4, 3, 2, 1, 0});
  shell.write("roads.csv", "from,to,km\nA,B,1\nB,C,1\nC,D,5\n");
  shell.write("starts.csv", "node,time\nB,9\nA,-2\nD,3\n");
  const std::string roads = "eikonal distance roads.csv --source-file starts.csv ";
  CHECK(shell.values(roads) == Values{-2, -1, 0, 3});
  CHECK(shell.values(roads + "--nearest -") == Values{1, 1, 1, 2});

  shell.write("stations.csv", "station,x,y,gain\n101,0,3,1\n102,0,5,1\n");
  CHECK(shell.run("eikonal travel-time one.npy --source 0 --receiver-at-file stations.csv") ==
        "source,101,102\n0,3,5\n");
  CHECK(shell.said("passed over: gain"));
}

TEST_CASE("A reflector that starts at the times of the way down gives the mirror image", "[cli]") {
  const Shell shell;
  Eigen::MatrixXd cells = Eigen::MatrixXd::Ones(41, 101);
  eikonal::write_npy(shell.path("speed.npy"), cells);
  cells.topRows(40).setZero();
  eikonal::write_npy(shell.path("floor.npy"), cells);
  shell.run("eikonal travel-time speed.npy --source-at 0,20 -o down.npy");
  const std::string up = "eikonal -q travel-time speed.npy --source-mask floor.npy --initial ";
  CHECK_THAT(shell.values(up + "down.npy --receiver-at 0,80").back(), WithinRel(100, 2e-4));
  shell.run("eikonal travel-time speed.npy --source-at 0,20 -o down.npy --max-time 30");
  shell.check_fails(up + "down.npy", 2, "where --initial has no value");
}

}  // namespace testing
