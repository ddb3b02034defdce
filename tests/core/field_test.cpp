#include "support/common.hpp"

namespace testing {

TEST_CASE("A field holds the same values from any vector, row or strided view") {
  const ek::Matrix<double> table{{1, 9}, {2, 9}, {3, 9}};
  const Eigen::RowVector3f row(1, 2, 3);
  for (const ek::Field<double>& field : {ek::Field<double>(table.col(0)),
                                         {row},
                                         {std::vector{1.0, 2.0, 3.0}},
                                         {std::vector{1.0F, 2.0F, 3.0F}}}) {
    CHECK(field.values() == numbers({1, 2, 3}));
  }
}

TEST_CASE("Two integers in braces are a position, not a size") {
  const ek::Ball<double> ball{.center = {2, 1}, .radius = 0.5};
  CHECK(ball.center == numbers({2, 1}));
  CHECK(ek::Region(ball).bounds().lower == numbers({1.5, 0.5}));
  CHECK(ek::Region(ball).signed_distance({2, 1}) == -0.5);
  CHECK(ek::distance_problem(ek::Region(ball).boundary_distance()).solution({2, 1}, 9) == 0.5);
  CHECK_THAT(ek::fit_order({2, 1}, {4, 1}).order, WithinRel(2, 1e-14));
}

}  // namespace testing
