// Receivers, paths, nearest sources and masks, on networks, meshes and grids.

#include "cli/shell.hpp"

namespace testing {
namespace {

Eigen::MatrixXd saved_matrix(const Shell& shell, std::string_view name) {
  return eikonal::read_npy(shell.path(name)).matrix();
}

}  // namespace

TEST_CASE("On a network with names the command gives a table, paths and nearest sources", "[cli]") {
  const Shell shell;
  shell.write("roads.csv",
              "from,to,km\nAsh,Birch,5\nBirch,\"Cedar, TX\",1\nAsh,\"Cedar, TX\",9\n=D,=D,0\n");
  shell.write("towns.csv", "x,y,name\n2,0,\"Cedar, TX\"\n0,0,Ash\n1,1,Birch\n3,3,=D\n");
  shell.write("ends.txt", "node\nCedar, TX\n=D\n");
  CHECK(shell.run("eikonal distance roads.csv --source Ash,Birch --receiver-file ends.txt --paths "
                  "p.csv --nearest n.npy") ==
        "source,\"Cedar, TX\",\"'=D\"\nAsh,6,inf\nBirch,1,inf\n");
  CHECK(shell.said("=D is unreached"));
  CHECK(shell.text("p.csv") ==
        "receiver,node,distance\n\"Cedar, TX\",Birch,0\n\"Cedar, TX\",\"Cedar, TX\",1\n");
  CHECK(saved_matrix(shell, "n.npy") == Eigen::Vector4d(0, 1, 1, -1));
  CHECK(shell.values("eikonal distance roads.csv --directed --source Birch") ==
        Values{HUGE_VAL, 0, 1, HUGE_VAL});
  CHECK(shell
            .run("eikonal distance roads.csv --coordinates towns.csv --source-at 2,0.1 --receiver "
                 "Ash -o - --paths p.vtk --plot d.png")
            .starts_with("node,x,y,distance\nAsh,0,0,6\n"));
  CHECK(shell.text("p.vtk").find("POINTS 3") != std::string::npos);
  shell.check_fails("eikonal distance -q roads.csv --source Oak", 2, "no node has that name");
  shell.check_fails("eikonal distance -q roads.csv --source Ash --plot d.png", 2, "--coordinates");
  shell.check_fails("eikonal distance -q roads.csv --source Ash --paths p.csv", 2,
                    "need receivers");

  shell.write("from_one.csv", "from,to,km\n1,2,5\n");
  shell.write("ids.csv", "id,x,y\n2,3,4\n1,0,0\n");
  CHECK(shell.run("eikonal distance from_one.csv --coordinates ids.csv --source-at 0,0") ==
        "node,x,y,distance\n0,nan,nan,inf\n1,0,0,0\n2,3,4,5\n");
  shell.write("edges.csv", "source,target,weight\n0,1,5\n1,2,1\n0,2,9\n2,3,2\n");
  CHECK(shell.values("eikonal distance edges.csv --source 0") == Values{0, 5, 6, 8});
  shell.write("bare.txt", "0 1 5\n1 2 1\n0 2 9\n");
  CHECK(shell.values("eikonal distance bare.txt --edges --source 0") == Values{0, 5, 6});
  shell.run("eikonal distance bare.txt --source 0");
  CHECK(shell.said("give --edges"));
}

TEST_CASE("On a mesh receivers and paths lie between the vertices", "[cli]") {
  const Shell shell;
  shell.write("fold.obj",
              "v 0 0 0\nv 9 0 0\nv 9 9 0\nv 0 9 0\nv 0 0 9\nv 0 9 9\nf 1 2 3 4\nf 1 4 6 5\n");
  shell.run(
      "eikonal distance fold.obj --source-at 2,1,0 --source 0 --receiver-at 0,4,2 --table t.npy "
      "--paths p.csv");
  CHECK(saved_matrix(shell, "t.npy").isApprox(Eigen::Vector2d(std::sqrt(20), 5)));
  shell.run("eikonal distance fold.obj --source-at 2,1,0 --receiver-at 0,4,2 --paths p.csv");
  const eikonal::Matrix<double> way = eikonal::read_geometry(shell.path("p.csv")).points;
  CHECK((way.bottomRows(way.rows() - 1) - way.topRows(way.rows() - 1)).rowwise().norm().sum() <
        5 + 1e-9);
  CHECK((way.row(0) == Eigen::RowVector3d(2, 1, 0) &&
         way.bottomRows(1).isApprox(Eigen::RowVector3d(0, 4, 2))));
  shell.write("mask.txt", "0\n0\n0\n0\n1\n1\n");
  CHECK(shell.values("eikonal distance fold.obj --source-mask mask.txt") ==
        Values{9, 18, 18, 9, 0, 0});
}

TEST_CASE("A position moves onto a mesh with a note, or is refused", "[cli]") {
  const Shell shell;
  shell.write("square.obj", "v 0 0 0\nv 9 0 0\nv 9 9 0\nv 0 9 0\nf 1 2 3 4\n");
  const std::string start = "eikonal distance square.obj --source-at 2,1,0.001 ";
  CHECK_THAT(shell.values(start + "--receiver-at 5,5,0.1 --receiver-at 9,9,0.05").back(),
             WithinRel(std::hypot(7, 8), 1e-9));
  CHECK((shell.said("receiver (5, 5, 0.1) is moved by 0.1,") && shell.said("moved by 0.05,") &&
         !shell.said("source (")));
  shell.check_fails(start + "-q --receiver-at 5,5,30", 2, "receiver (5, 5, 30) lies 30 from");
  shell.check_fails(start + "-q --source-at 5,5,30 --receiver 0", 2, "source (5, 5, 30) lies 30");
  CHECK(shell.values("eikonal distance square.obj --source-at 1,1,30")[1] == 9);
  CHECK(shell.said("distances are from that vertex"));
}

TEST_CASE("The command follows one-way streets, and lists the columns that there are", "[cli]") {
  const Shell shell;
  shell.write("roads.csv", "from,to,km,oneway\nA,B,5,yes\nB,C,2,no\nC,A,10,yes\n");
  CHECK(shell.values("eikonal distance roads.csv --source B") == Values{12, 0, 2});
  CHECK(shell.said("directions from oneway"));
  shell.check_fails("eikonal distance roads.csv --source B --columns a,b", 2,
                    "the columns are 'from', 'to', 'km', 'oneway', or by number 0 to 3");
}

TEST_CASE("On an array a file of positions keeps its order, whatever its header says", "[cli]") {
  const Shell shell;
  eikonal::write_npy(shell.path("one.npy"), Eigen::VectorXd::Ones(64), {4, 4, 4});
  shell.write("at.csv", "name,z,y,x\nshot,1,2,3\n");
  CHECK(shell.values("eikonal travel-time one.npy --source 27 --receiver-at-file at.csv") ==
        Values{0});
  CHECK((shell.said("z is axis 0, y is axis 1, x is axis 2") && shell.said("1 receiver\n")));
  shell.check_fails("eikonal travel-time one.npy --source 0 --origin 1", 2, "has 1 entry,");
}

TEST_CASE("The command says when the closest pair sets the step of a front", "[cli]") {
  const Shell shell;
  shell.write("pair.csv", "x,y\n0,0\n0.0009765625,0\n1,0\n0,1\n1,1\n");  // 1 / 1024 apart.
  const std::string start = "eikonal evolve pair.csv --source 0 --time 1 ";
  const std::string graph = GENERATE("--graph knn ", "--graph surface ");
  shell.run(start + graph);
  CHECK(shell.said("1024 forward Euler steps"));
  CHECK(shell.said("closest pair"));
  shell.run(start + graph + "--scheme backward");
  CHECK(shell.said("1024 backward Euler steps"));
  CHECK(shell.said("closest pair"));
  shell.run(start + graph + "--quiet");
  CHECK(shell.text("err").empty());

  shell.run(start + graph + "--scheme backward --time-step 0.25");
  CHECK(shell.said("\n4 backward Euler steps"));
  CHECK(!shell.said("closest pair"));
  shell.run(start + "--graph epsilon --epsilon 2");
  CHECK(shell.said("\n2 forward Euler steps"));
  CHECK(!shell.said("closest pair"));
}

TEST_CASE("On a grid the same flags give the same things", "[cli]") {
  const Shell shell;
  eikonal::write_npy(shell.path("cost.npy"), Eigen::MatrixXd::Constant(7, 9, 2));
  shell.write("stations.csv", "name,x0,x1\nnorth,0,4\nfar,6,8\n");
  const std::string start = "eikonal travel-time cost.npy --costs --source 0 --source-at 6,0 ";
  shell.run(start + "--receiver-at-file stations.csv --paths p.csv --nearest n.npy --plot t.png");
  CHECK(shell.text("out").starts_with("source,north,far\n0,8,"));
  CHECK(eikonal::Table(shell.text("out"), "").numbers("far").isApprox(Eigen::Vector2d(20, 16)));
  CHECK(saved_matrix(shell, "n.npy")(Eigen::indexing::all, 8).sum() < 4.5);
  CHECK(saved_matrix(shell, "n.npy")(6, 8) == 1);
  CHECK(shell.text("p.csv").starts_with("receiver,x0,x1\nnorth,0,0\n"));
  CHECK(shell.text("p.csv").ends_with("\nfar,6,8\n"));
  CHECK(shell.run(start + "--receiver 62 --max-time 17") == "source,62\n0,inf\n\"(6, 0)\",16\n");

  Eigen::MatrixXd mask = Eigen::MatrixXd::Zero(7, 9);
  mask.col(0).setOnes();
  eikonal::write_npy(shell.path("mask.npy"), mask);
  CHECK(
      shell.run(
          "eikonal travel-time cost.npy --source-mask mask.npy --order first --receiver-at 3,5") ==
      "source,\"(3, 5)\"\nmask,2.5\n");
  shell.check_fails("eikonal travel-time -q cost.npy --source-mask line.csv", 2, "does not fit");
}

}  // namespace testing
