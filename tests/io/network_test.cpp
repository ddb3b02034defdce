#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/reading.hpp"

namespace testing {
namespace {

ek::Network network_in(const std::string& text, const ek::NetworkOptions& options = {}) {
  return ek::read_network(ek::InputFile(text, "a"), options);
}

bool has_note(const ek::Network& network, std::string_view part) {
  return network.notes.size() == 1 && network.notes[0].find(part) != std::string::npos;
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

TEST_CASE("The ends of an edge are the columns that are named as a pair, and never an id") {
  const std::string header =
      GENERATE(as<std::string>(), "id,start,end,meters", "road,junction_a,junction_b,length",
               "road,stop1,stop2,minutes", "road,from_pier,to_pier,km", "id,p,q,length",
               "edge,p,q,fare", "road,start,end,minutes");
  CAPTURE(header);
  const ek::Network network = network_in(header + "\nHigh,A,B,5\nLow,B,C,2\n");
  CHECK(network.names == std::vector<std::string>{"A", "B", "C"});
  CHECK(MatrixXd(network.lengths) == MatrixXd{{0, 5, 0}, {5, 0, 2}, {0, 2, 0}});
  CHECK(network_in("id,start,end,meters\n7,0,1,5\n").lengths.coeff(0, 1) == 5);
  CHECK(network_in("v0,v1,v2\n0,1,5\n").lengths.coeff(0, 1) == 5);
  CHECK(network_in("stop1,stop2,5\nstop2,stop3,1\n").names.size() == 3);
  CHECK(network_in("start,end\nA,B\n").names.size() == 2);
}

TEST_CASE("Columns of an edge list that would be a guess are refused") {
  for (const char* text :
       {"from,to,oneway\nA,B,1\n", "from,to,speed_kmh\nA,B,50\n", "from,to,lanes\nA,B,2\n",
        "road,p,q,length\nHigh,A,B,5\n", "road,p,q\nHigh,A,B\n", "id,parent,length\n1,0,5\n",
        "id,parent,depth\n1,0,5\n", "road_id,p,q\n7,0,1\n", "p,q,toll1,toll2\nA,B,1,2\n",
        "from,to,km,reverse_cost\nA,B,5,-1\n"}) {
    CAPTURE(text);
    check_unreadable("a.edges", text, {"option columns"});
  }
  CHECK(network_in("from,to,lanes\n0,1,2\n", {.columns = {0, 1, 2}}).lengths.coeff(0, 1) == 2);
}

TEST_CASE("Columns oneway and reverse_cost say which ways an edge runs") {
  const bool is_directed = GENERATE(false, true);
  const std::string text =
      GENERATE(as<std::string>(), "from,to,length,oneway\n0,1,5,yes\n1,2,2,no\n0,2,9,-1\n",
               "u,v,key,one_way,length_m\n0,1,0,True,5\n1,2,0,0,2\n2,0,0,1,9\n",
               "source,target,cost,reverse_cost\n0,1,5,-1\n1,2,2,2\n0,2,-1,9\n");
  CAPTURE(text, is_directed);
  CHECK(MatrixXd(network_in(text, {.directed = is_directed}).lengths) ==
        MatrixXd{{0, 5, 0}, {0, 0, 2}, {9, 2, 0}});
  const std::string hill = "from,to,time,oneway\n0,1,5,no\n1,0,3,no\n1,2,4,\n";
  CHECK(MatrixXd(network_in(hill, {.directed = true}).lengths) ==
        MatrixXd{{0, 5, 0}, {3, 0, 4}, {0, 0, 0}});
  CHECK(MatrixXd(network_in("from,to,oneway\n0,1,1\n", {.columns = {0, 1}}).lengths) ==
        MatrixXd{{0, 1}, {0, 0}});
  check_unreadable("a.edges", "from,to,km,oneway\n0,1,5,F\n", {"line 2", "'oneway' is 'F'"});
}

TEST_CASE("A table is taken for edges only if its header or its names say so") {
  const auto is_list = [](const char* text) {
    return ek::InputFile(text, "a.csv").format() == ek::FileFormat::edge_list;
  };
  CHECK((is_list("u,v,key,length\n1,2,0,3\n") && is_list("a,b,km\nA,B,1\n") &&
         is_list("A,B,1\nB,C,2\n") && is_list("Title\nFrom;To\n1;2\n")));
  CHECK(is_list("road,junction_a,junction_b,length\nHigh,A,B,5\n"));
  CHECK_FALSE(is_list("x1,x2,cost\n1,2,3\n"));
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

TEST_CASE("An edge list's header means the same in a comment") {
  const std::string mark = GENERATE(as<std::string>(), "", "# ", "#", "## ", "% ", "# Roads\n# ");
  for (const std::string text : {"id source target\n0 1 2\n1 2 0\n", "u v\n1 2\n2 0\n",
                                 "id,from,to,km,oneway\n0,1,2,1,no\n1,2,0,1,no\n"}) {
    CAPTURE(mark, text);
    CHECK(MatrixXd(network_in(mark + text).lengths) == MatrixXd{{0, 0, 1}, {0, 0, 1}, {1, 1, 0}});
  }
  const std::string streets = mark + "source target length oneway\n0 1 5 1\n1 2 3 0\n";
  CHECK(ek::InputFile(streets, "a.txt").format() == ek::FileFormat::edge_list);
  CHECK(MatrixXd(network_in(streets, {.table = {.header = true}}).lengths) ==
        MatrixXd{{0, 5, 0}, {0, 0, 3}, {0, 3, 0}});
  CHECK(network_in(mark + "to from\na b\n").names == std::vector<std::string>{"b", "a"});
  check_unreadable("a.edges", mark + "source target oneway\n0 1 1\n", {"'oneway'"});
}

TEST_CASE("A comment that only resembles a header is reported, and changes no edge") {
  const std::string comment = GENERATE(as<std::string>(), "# source to target", "# from -> to",
                                       "# roads from A to B", "# to from");
  const ek::Network network = network_in(comment + "\n0 1 5\n", {.directed = true});
  CHECK(MatrixXd(network.lengths) == MatrixXd{{0, 5}, {0, 0}});
  CHECK(network.skipped_lines == std::vector{comment});
  CHECK(network_in("# roads from A to B\n0,1,5\n").lengths.coeff(0, 1) == 5);
}

TEST_CASE("An id is one node, also where it was written as a float") {
  const std::string id =
      GENERATE(as<std::string>(), "4200000000.0", "4.2e9", "4.2E+09", "4.200000000000000000e+09");
  const ek::Network network = network_in("u,v,length\n-7," + id + ",5\n4200000000,8.0,7\n");
  CHECK(network.names == std::vector<std::string>{"-7", "4200000000", "8"});
  CHECK(MatrixXd(network.lengths) == MatrixXd{{0, 5, 0}, {5, 0, 7}, {0, 7, 0}});
  CHECK(network.notes.empty());
  CHECK(network_in("a 1.0 2\n1.00 b 2\n").names == std::vector<std::string>{"a", "1.0", "b"});
  for (const char* text : {"1.1 1.10\n1.0 1\n", "007 7\n2E1 20\n", "a 2E1\n20 b\n",
                           "9007199254740993 9007199254740992\n1 2\n"}) {
    CHECK(network_in(text).names.size() == 4);
  }
  CHECK(has_note(network_in("1 1.2345678901234568e+18\n"), "rounded"));
}

TEST_CASE("Names that may be two spellings of one get a note") {
  const auto pair = [](const std::string& a, const std::string& b) {
    return network_in("from,to\nx," + a + "\n" + b + ",y\n");
  };
  CHECK(has_note(pair("Caf\xc3\xa9", "Cafe\xcc\x81"), "Unicode"));
  CHECK(has_note(pair("Hue\xcc\x82\xcc\x81", "Hu\xe1\xba\xbf"), "Unicode"));
  CHECK(has_note(pair("\xed\x95\x9c", "\xe1\x84\x92\xe1\x85\xa1\xe1\x86\xab"), "Unicode"));
  CHECK(has_note(pair("Paris", "PARIS"), "letter case"));
  CHECK(has_note(pair("007", "7"), "format of a number"));
  CHECK(has_note(pair("\"4,200,000\"", "4200000"), "format of a number"));
  CHECK(has_note(pair("NaN", "NaN"), "missing"));
  CHECK(pair("Cafe", "Cafe\xcc\x81").notes.empty());
  CHECK(pair("Caf\xc3\xa9", "Caf\xc3\xa8").notes.empty());
  CHECK(pair("Cafe\xcc\x80", "Cafe\xcc\x81").notes.empty());
}

TEST_CASE("The keys of NetworkX's dictionaries are columns") {
  const std::string text = GENERATE(
      as<std::string>(), "0 1 {'oneway': True, 'weight': 12.5}\n1 2 {'weight': 3}\n",
      "0 1 {'weight': np.float64(12.5), 'oneway': np.True_}\n"
      "1 2 {'weight': np.int64(3), 'oneway': None}\n",
      "0,1,{'weight': 12.5, 'oneway': 'yes'}\n1,2,{'weight': 3, 'oneway': False}\n",
      "0\t1\t{\"cost\": 12.5, \"oneway\": true}\n1\t2\t{\"cost\": 3}\n",
      "source,target,data\n0,1,\"{'km': 12.5, 'oneway': 1}\"\n1,2,\"{'km': 3}\"\n",
      "0 1 {'osmid': [7, 9], 'name': \"St. John's, {'length': 1\", 'oneway': True, 'length': 12.5, "
      "'reversed': [False, True], 'geometry': <LINESTRING (0 0, 1 1)>}\n"
      "1 2 {'ref': 'a\\', b;}', 'more': {'length': 9, 'b': 1}, 'lanes': '2', 'length': 3}\n");
  CAPTURE(text);
  CHECK(ek::InputFile(text, "a.txt").format() == ek::FileFormat::edge_list);
  CHECK(MatrixXd(network_in(text).lengths) == MatrixXd{{0, 12.5, 0}, {0, 0, 3}, {0, 3, 0}});
  CHECK(network_in(text).notes.empty());
}

TEST_CASE("A missing weight is 1 as in NetworkX, and any other missing length is refused") {
  const ek::Network network = network_in("0 1 {}\n1 2 {'weight': 4}\n2 3 {'color': 'red'}\n");
  CHECK((network.lengths.sum() == 12 && has_note(network, "missing from 2 of 3")));
  const std::string both = "0 1 {'length': 7, 'weight': 4}\n";
  CHECK((network_in(both).lengths.sum() == 8 && has_note(network_in(both), "not 'length'")));
  CHECK(network_in(both, {.columns = {0, 1, "length"}}).lengths.sum() == 14);
  CHECK(network_in(both, {.columns = {0, 1, 2}}).lengths.sum() == 8);
  CHECK(network_in("a {1-2}\n").names == std::vector<std::string>{"a", "{1-2}"});
  check_unreadable("a.edges", "0 1 {'length': 2}\n1 2 {}\n", {"line 2", "length is ''"});
  check_unreadable("a.edges", "0 1 {'weight': None}\n", {"'None'"});
  check_unreadable("a.edges", "0 1 {'length': [1, 2]}\n", {"'[1, 2]'"});
  check_unreadable("a.edges", "0 1 {'capacity': 2}\n", {"'capacity'"});
  check_unreadable("a.edges", "0 1 {'weight': 2}\n1 2 {'weight' 2}\n", {"line 2", "pairs"});
}

TEST_CASE("Directions that are not followed get a note") {
  for (const char* text : {"# Directed graph: a.txt\n0 1\n", "% asym unweighted\n0 1\n",
                           "Source,Target,Type\n0,1,Directed\n", "0 1 5\n1 0 3\n"}) {
    CAPTURE(text);
    CHECK(has_note(network_in(text), "option directed"));
    CHECK(network_in(text, {.directed = true}).notes.empty());
  }
  CHECK(has_note(network_in("from,to,km,direction\n0,1,5,F\n"), "'direction' is not followed"));
  CHECK(network_in("0 1 5\n0 1 3\n1 0 3\n").notes.empty());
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
