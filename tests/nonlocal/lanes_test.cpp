#include <eikonal/spatial/detail/nearest_neighbors.hpp>

// Each vector width that the machine has gives the same results, to the last bit.

#include "support/common.hpp"
#include "support/surfaces.hpp"

namespace testing {
namespace {

/// Checks `compute()` at each width against the same without vectors.
template <class Compute>
void check_each_width(const Compute& compute) {
  const int widest = ek::detail::lane_limit.exchange(0);
  const auto expected = compute();
  for (const int width : {4, 8, 16}) {
    ek::detail::lane_limit = width;
    CAPTURE(width, ek::detail::lane_count());
    CHECK((compute() == expected));
  }
  ek::detail::lane_limit = widest;
}

template <class Scalar, class Profile>
void check_screening(const MatrixXd& points, const Profile& kernel,
                     const ek::Problem<double>& problem, double neighbors) {
  const auto cloud =
      MatrixFree<Scalar>::build(points, ek::epsilon_for_neighbors(points, neighbors), kernel);
  check_each_width([&] {
    return ek::evolve(cloud, ek::Problem<Scalar>(problem),
                      {.final_time = 12 * cloud.stability_limit()})
        .values;
  });
}

}  // namespace

TEST_CASE("Screening a cloud in float changes no value") {
  // With few neighbors a bundle keeps its candidates, and with many it tests boxes.
  const int neighbors = GENERATE(30, 200);
  Random random(neighbors);
  MatrixXd lumpy = random.matrix(901, 3).array().cube();
  lumpy.row(0) *= 1e5;
  for (const MatrixXd& points : {random.matrix(1003, 2), lattice(30, 0.1, 5e3), lumpy}) {
    const Index n = points.rows();
    const VectorXd smooth = 2 + (points.col(0) - points.col(1)).array().sin();
    const VectorXd walls = (random.vector(n).array() < 0.01).select(inf, smooth);
    const VectorXd scales = (60 * random.vector(n, -1, 0)).array().exp();
    for (const ek::Problem<double>& problem :
         {ek::Problem<double>{.boundary = {1, n - 1}},
          {.boundary = {5}, .potential = walls, .initial = 1e3},
          {.potential = 0, .initial = scales}}) {
      check_screening<double>(points, ek::Tent{}, problem, neighbors);
      check_screening<float>(points, ek::Tent{}, problem, neighbors);
      check_screening<double>(points, ek::Indicator{}, problem, neighbors);
      check_screening<double>(points, ek::Gaussian{0.3}, problem, neighbors);
      check_screening<double>(points, ek::InverseDistance{0.3}, problem, neighbors);
    }
  }
}

#if defined(EIKONAL_HAS_LANES)
TEST_CASE("The test for steep edges passes one whose squared length was rounded below 0") {
  using Floats = ek::detail::Lanes<4>::Floats;
  const ek::detail::SteepnessTest test(ek::Gaussian{GENERATE(0.002, 0.01, 0.5)});
  const Floats squares{-2e-3F, -1e-3F, -1e-4F, 0};
  ek::detail::Lanes<4>::Ints is_steep{};
  test(squares, Floats{} + 1, Floats{} + 0.99F, is_steep);
  CHECK(ek::detail::sign_bits(is_steep) == 0b1111);
}
#endif

TEST_CASE("In many dimensions, each vector width finds the neighbors that a tree finds") {
  const ek::Matrix<double> points = Random(1).matrix(333, 19, -1, 1);
  const auto by_products = [&] { return ek::detail::neighbors_by_products(points, 7, 0); };
  check_each_width(by_products);
  CHECK(by_products() == ek::detail::neighbors_by_tree(points, 7, 0));
}

}  // namespace testing
