#include <eikonal/io.hpp>

#include "support/catch.hpp"

namespace testing {
namespace {

eikonal::GridTable grid_in(const std::string& text, const eikonal::GridTableOptions& options = {}) {
  auto found = eikonal::read_grid_table(eikonal::Table(text, "t.csv"), options);
  REQUIRE(found.has_value());
  return std::move(found).value_or(eikonal::GridTable());
}

}  // namespace

TEST_CASE("The rows of a table give a grid, in which missing cells have no value") {
  const eikonal::GridTable table = grid_in("speed,y,x\n5,7,0\n,5,0\nNA,5,2\n-9999,7,2\n9,5,8\n");
  CHECK(table.grid.shape == std::vector<eikonal::Index>{2, 5});
  CHECK(table.grid.spacing == std::vector<double>{2, 2});
  CHECK(table.grid.origin == std::vector<double>{5, 0});
  CHECK(table.nodes == std::vector<eikonal::Index>{5, 0, 1, 6, 4});
  CHECK(
      (table.values[5] == 5 && table.values[4] == 9 && table.values.array().isNaN().count() == 8));
  CHECK((table.coordinate_names == std::vector<std::string>{"x", "y"} &&
         table.value_name == "speed"));
}

TEST_CASE("Rounded coordinates with a long gap still give the true spacing") {
  std::string text = "x,speed\n";
  for (const int k : {0, 1, 2, 3, 4, 5, 6, 60, 61, 62, 63}) {
    text += std::to_string(std::round(100.0 * k / 3) / 100) + ",1\n";
  }
  const eikonal::GridTable table = grid_in(text);
  CHECK(table.grid.shape == std::vector<eikonal::Index>{64});
  CHECK_THAT(table.grid.spacing[0], WithinRel(1.0 / 3, 1e-12));
}

TEST_CASE("A grid may cross the place where a periodic coordinate jumps") {
  const eikonal::GridTableOptions around{.periods = {{"lon", 360}}};
  const eikonal::GridTable table = grid_in("lon,v\n358,1\n0,2\n2,3\n", around);
  CHECK((table.grid.origin[0] == 358 && table.values == Eigen::Vector3d(1, 2, 3)));
  CHECK(grid_in("lon,v\n0,1\n120,1\n240,1\n360,1\n", around).grid.shape[0] == 4);
}

TEST_CASE("Rows that are no grid are refused, and a matrix is left alone") {
  const auto read = [](const char* text) {
    return eikonal::read_grid_table(eikonal::Table(text, "t.csv"));
  };
  check_throws<eikonal::InvalidArgument>([&] { return read("x,v\n0,1\n1,1\n2.5,1\n"); },
                                         {"not evenly spaced"});
  check_throws<eikonal::InvalidArgument>([&] { return read("x,y,v\n0,0,1\n1,1,1\n1e5,1e5,1\n"); },
                                         {"astray"});
  check_throws<eikonal::FileError>([&] { return read("x,v\n0,1\n1,fast\n2,1\n"); }, {"line 3"});
  CHECK_FALSE(read("1,2,3\n4,5,6\n7,8,9\n1,2,4\n4,5,7\n7,8,1\n").has_value());
}

}  // namespace testing
