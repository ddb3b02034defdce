#include "support/common.hpp"

namespace testing {

TEST_CASE("The nearest node is the first of the closest points") {
  const MatrixXd points{{0, 0}, {2, 1}, {5, 5}, {2, 1}};
  CHECK(ek::nearest_node(points, {2, 1}) == 1);
  CHECK(ek::nearest_node(points, points.row(2) * 9) == 2);
  check_refused([&] { ek::nearest_node(points, {1}); }, {"1 coordinates", "2 columns"});
  check_refused([&] { ek::nearest_node(points, {1, not_a_number}); }, {"position[1] is nan"});
  check_refused([&] { ek::nearest_node(points, points); }, {"4 x 2", "a row or a column"});
}

}  // namespace testing
