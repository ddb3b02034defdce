#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/reading.hpp"

namespace testing {
namespace {

ek::Network network_in(const std::string& text, const ek::NetworkOptions& options = {}) {
  return ek::read_network(ek::InputFile(text, "a"), options);
}

}  // namespace

TEST_CASE("An edge list reads the same however it is written, with the least of repeats") {
  const std::string text = GENERATE(
      as<std::string>(), "0 1 5\n1 2 1.5\n1 0 9\n",
      "Roads\n\nsource,target,weight\n0,1,5\n1,2,1.5\n,,\n1,0,9",
      "# FromNodeId\tToNodeId\n0\t1\t5\r\n1\t2\t1.5\r\n", "0.0e+00 1.0e+00 5\n1 2 1,5\n",
      "id;name;to;from;length (m)\n7;High St;1;0;5\n8;;2;1;1,5\n", ",a,b,c\n0,0,1,5\n1,1,2,1.5\n",
      "New York,Route 66,5\nRoute 66,\"Paris, TX\",1.5\n", "#a #b 5\n#b c 1.5\nc c 0\n",
      "0 1 {'color': 'red', 'weight': 5}\n1 2 {'weight': 1.5}\n",
      "fid,a,b,length\n7,0,1,5\n8,1,2,1.5\n", "Ends,,Size\nfrom,to,km\na,b,5\nb,c,1.5\n",
      "9000000001 9000000002 5\n9000000002 7 1.5\n");
  CAPTURE(text);
  CHECK(MatrixXd(network_in(text).lengths) == MatrixXd{{0, 5, 0}, {5, 0, 1.5}, {0, 1.5, 0}});
}

TEST_CASE("An edge list may have names alone, and run one way") {
  const ek::Network network = network_in("from,to\nb,007\n007,7\n", {.directed = true});
  CHECK(network.names == std::vector<std::string>{"b", "007", "7"});
  CHECK(MatrixXd(network.lengths) == MatrixXd{{0, 1, 0}, {0, 0, 1}, {0, 0, 0}});
  CHECK(network_in("a b {}\nb c {}\n").lengths.sum() == 4);
  CHECK(network_in("0,1,0\n#1,2,4\n").skipped_lines == std::vector<std::string>{"#1,2,4"});
  CHECK(network_in("0,1,0\n").lengths.nonZeros() == 2);
}

TEST_CASE("A table is taken for edges only if its header or its names say so") {
  const auto is_list = [](const char* text) {
    return ek::InputFile(text, "a.csv").format() == ek::FileFormat::edge_list;
  };
  CHECK((is_list("u,v,key,length\n1,2,0,3\n") && is_list("a,b,km\nA,B,1\n") &&
         is_list("A,B,1\nB,C,2\n") && is_list("Title\nFrom;To\n1;2\n")));
  CHECK_FALSE((is_list("0,1,5\n1,2,3\n") || is_list("u,v,w\n1,2,3\n") ||
               is_list("x,y,source,target\n1,2,3,4\n") ||
               is_list("# measured from left to right\n1 2\n")));
}

TEST_CASE("A broken or ambiguous network is refused with the line") {
  check_unreadable("a.edges", "0 1 2\n1 2 -3\n", {"line 2", "'-3'"});
  check_unreadable("a.edges", "0,1,2\n1,2,\n2,3,4\n", {"line 2", "length is ''"});
  check_unreadable("a.edges", "0 1\n1 2\n2 3 4\n", {"line 3", "3 cells"});
  check_unreadable("a.edges", "3 2\n0 1 4\n1 2 4\n", {"line 1"});
  check_unreadable("a.edges", "0 1 4 5\n", {"2 columns may hold the length"});
  check_unreadable("a.edges", "from,to,minutes\na,b,NA\nb,c,2\n", {"line 2", "'NA'"});
  check_unreadable("a.edges", "from,to,fare\na,b,$2.50\n", {"'$2.50'"});
  check_unreadable("a.edges", "k,a,b,length\n7,0,1,5\n", {"which columns are the ends"});
  check_unreadable("a.edges", "from,to,time,cost\n0,1,2,3\n", {"option columns"});
  check_unreadable("a.edges", "0\t1\t1,234\n", {"option decimal"});
  check_unreadable("a.edges", "from,to\n", {"no edges"});
  check_unreadable("a.gr", "p sp 2 2\na 1 2 3\n", {"claims 2", "are 1"});
  check_unreadable("a.gr", "p sp 2 1\na 0 1 3\n", {"line 2", "[1, 2]"});
  check_unreadable("a.gr", "p tw 2 1\n1 2\n", {"must be 'p sp'"});
  check_unreadable("a.gr", "p sp 2000000000 0\n", {"number of nodes"});
}

TEST_CASE("DIMACS arcs run one way, and their nodes count from 1") {
  CHECK(MatrixXd(network_in("c hello\np sp 3 3\na 1 2 9\nc more\na 1 2 4\na 3 1 2\n").lengths) ==
        MatrixXd{{0, 4, 0}, {0, 0, 0}, {2, 0, 0}});
  CHECK(read_text("a", "p aux sp co 2\nv 2 5 6\nv 1 3 4\n").points == MatrixXd{{3, 4}, {5, 6}});
  if (const auto folder = data_folder(); !folder.empty()) {
    CHECK(distances_on(
              ek::graph_from_lengths(ek::read_network(folder / "formats/gapbs_4.gr").lengths)) ==
          numbers({0, 19, 5, 1, 8, inf, 56, 18, 11, 3, 52, 2, 33, 6}));
  }
}

}  // namespace testing
