// The command alters no data, drops none in silence, and guesses nothing.

#include "cli/shell.hpp"

namespace testing {

TEST_CASE(
    "Unknown labels may have marks of their own, and a class that looks like one earns a hint",
    "[cli]") {
  const Shell shell;
  shell.write("t.csv", "name,a,label\r\nAnn,0,0\r\n#2 Bob,1,-1.0\r\nCy,9,1\r\nDi,8,?\r\n");
  CHECK(shell.run("eikonal classify t.csv") == shell.text("t.csv"));
  CHECK((shell.said("--unknown='-1.0'") && shell.said("--unknown='?'")));
  CHECK(shell.run("eikonal classify t.csv --unknown -1,? --neighbors 1") ==
        "name,a,label\r\nAnn,0,0\r\n#2 Bob,1,0\r\nCy,9,1\r\nDi,8,1\r\n");
}

TEST_CASE("No output replaces an input or another output, however it is spelled", "[cli]") {
  const Shell shell;
  const std::string before = shell.text("line.csv");
  shell.run(
      "mkdir sub && ln -s line.csv soft.csv && ln line.csv hard.csv && ln -s new.csv dangling.csv "
      "&& echo 0 >s.csv");
  const std::string start = "eikonal distance line.csv --source-file s.csv ";
  for (const char* rest :
       {"-o line.csv", "-o ./sub/../line.csv", "-o soft.csv", "-o hard.csv", "-o s.csv",
        ">>line.csv", "-o new.csv --nearest dangling.csv", "--plot /dev/stdout"}) {
    shell.check_fails(start + rest, 2, "the same file as");
  }
  shell.check_fails("eikonal distance - --source 0 -o line.csv <line.csv", 2, "the same file as");
  CHECK(shell.text("line.csv") == before);
}

TEST_CASE("Standard output may be named, as a pipe or as a file", "[cli]") {
  const Shell shell;
  const std::string command = "eikonal distance line.csv --source 0";
  const std::string table = shell.run(command);
  CHECK(shell.run(command + " -o /dev/stdout | cat") == table);
  CHECK(shell.run("echo a; " + command + " -o /dev/stdout; echo b") == "a\n" + table + "b\n");
  CHECK(shell.run(command + " -o /dev/null --plot /dev/stdout").starts_with("\x89PNG"));
  CHECK(shell.run("ln -s /dev/stdout d.npy; echo a; " + command + " -o d.npy")
            .starts_with("a\n\x93NUMPY"));
}

TEST_CASE("A signal ends a blocked write, and a failed series leaves the old one", "[cli]") {
  const Shell shell;
  CHECK(shell.status("mkfifo d.csv; timeout -k 20 1 '" EIKONAL_PROGRAM
                     "' distance line.csv --source 0 -o d.csv") == 124);
  const std::string evolve =
      "eikonal evolve -q line.csv --source 0 --time 2 -o f.vtk.series --snapshots ";
  shell.run(evolve + "1 && mkdir f_2.vtk");
  const std::string first = shell.text("f_0.vtk");
  const auto entries = shell.entries();
  shell.check_fails(evolve + "0.1,0.2", 1, "f_2.vtk: cannot write");
  CHECK((shell.text("f_0.vtk") == first && shell.entries() == entries));
}

TEST_CASE("Numbers in flags are decimal, and absurd ones are refused at once", "[cli]") {
  const Shell shell;
  shell.run("seq 0 11 >twelve.csv");
  const std::string start = "eikonal -q distance twelve.csv ";
  CHECK(shell.values(start + "--source 010 --neighbors 08 --max-distance 1e1")[0] == 10);
  for (const char* rest :
       {"--source ''", "--source 1,,2", "--source 0x1", "--source 1.5", "--source 0 --epsilon 0,5",
        "--source 0 --neighbors 2.5", "--source 0 --threads 1e9", "--source 0 --max-distance nan",
        "--source 0 --source-file ''"}) {
    shell.check_fails(start + rest, 2, " is ");
  }
  shell.check_fails("eikonal segment a.png --seeds b.png --smoothing 1000000", 2, "from 0 to 1000");
  shell.check_fails("eikonal converge --repeats 2000000000", 2, "from 1 to 1000");
  shell.check_fails("eikonal converge --dimension 1000", 2, "from 1 to 32");
}

TEST_CASE("Messages name only what the command has, and give epsilon to three digits", "[cli]") {
  const Shell shell;
  shell.run("eikonal distance line.csv --source 0 --epsilon 1.23456");
  CHECK(shell.said("epsilon 1.23,"));
  shell.write("wide.csv", "1,2,3,4\n5,6,7,9\n");
  shell.write("edges.csv", "from,to\n0,1\n");
  shell.run("seq 1 300000 >many.csv");
  for (const char* script :
       {"evolve line.csv --source 0 --time 1e12", "distance edges.csv --source 0 --order high",
        "distance line.csv --source-at-file wide.csv",
        "distance many.csv --source 0 --graph knn --neighbors 40000",
        "distance many.csv --source 0 --epsilon 1e6 --order high"}) {
    CHECK(shell.status(std::string("eikonal -q ") + script) > 0);
    CAPTURE(shell.text("err"));
    CHECK_FALSE((shell.said("_") || shell.said("--columns")));
  }
}

TEST_CASE("No source and no line is dropped in silence", "[cli]") {
  const Shell shell;
  shell.write("row.txt", "0,1,2,3\n");
  CHECK(shell.values("eikonal distance line.csv --source-file row.txt") == Values{0, 0, 0, 0, 1});
  shell.write("typo.txt", "O\n4\n");
  shell.run("eikonal distance line.csv --source-file typo.txt");
  CHECK((shell.said("the header is O") && shell.said("1 source\n")));
  shell.write("swapped.csv", "name,y,x\nwell,0,4\n");
  CHECK(shell.values("eikonal distance line.csv --source-at-file swapped.csv")[4] == 0);

  shell.write("u.obj", "v 0 0 0\nv 0 10 0\nv 1 10 0\nv 1 0 0\nv 5 0 0\nv 5 3 0\nl 1 2 3 4\n");
  CHECK(shell.values("eikonal distance u.obj --source 0") ==
        Values{0, 10, 11, 21, HUGE_VAL, HUGE_VAL});
  CHECK(shell.values("echo f 4 5 6 | cat u.obj - | eikonal distance - --source 0") ==
        Values{0, 10, 11, 21, 25, 26});
  shell.run("eikonal distance u.obj --source 0 --graph knn");
  CHECK(shell.said("lines are not used"));
}

}  // namespace testing
