#include "support/common.hpp"

namespace testing {

TEST_CASE("Image weights fall with the difference of pixels or of patches") {
  const MatrixXd pixels{{0, 0}, {3, 4}, {0, 0}, {0, 0}};
  const MatrixXd local = ek::weight_matrix(ek::image_graph({2, 2}, pixels, {.contrast = 5}));
  CHECK(difference(VectorXd(local.col(0)), numbers({0, std::exp(-1), 1, std::sqrt(0.5)})) < 1e-15);

  // In stripes of period 4, the patch most like that at 10 is one period away.
  const VectorXd stripes = numbers({0, 1, 5, 2}).replicate(5, 1);
  const MatrixXd wide = ek::weight_matrix(
      ek::image_graph({20}, stripes, {.radius = 5, .patch_radius = 1, .neighbors = 2}));
  CHECK(wide(10, 6) == 0.25);
  CHECK(wide(10, 14) == 0.25);
  CHECK((wide.row(10).array() > 0).count() == 4);
  CHECK(ek::degrees(ek::image_graph({3, 3, 3}, VectorXd(VectorXd::Zero(27))))[13] == 26);
  check_refused([&] { ek::image_graph({3, 2}, pixels); }, {"6 pixels", "4 rows"});
  check_refused([&] { ek::image_graph({4}, pixels, {.radius = 0}); }, {"at least 1"});
}

TEST_CASE("Nothing leaks through a row of obstacles in a local image graph") {
  VectorXd potential = VectorXd::Ones(400);
  potential.segment(200, 20).setConstant(inf);
  const VectorXd f = ek::solve_stationary(ek::image_graph({20, 20}, Random(1).matrix(400, 3)),
                                          {.boundary = {0}, .potential = potential})
                         .values;
  CHECK(f.head(200).allFinite());
  CHECK((f.tail(200).array() == inf).all());
}

}  // namespace testing
