#include "support/common.hpp"
#include "support/dense_reference.hpp"
#include "support/grid_reference.hpp"

#include <cstdlib>

namespace testing {

// The environment variable EIKONAL_RANDOM_PROBLEMS sets how many.
TEST_CASE("Random problems on all three domains equal the brute-force references") {
  const char* wanted = std::getenv("EIKONAL_RANDOM_PROBLEMS");
  for (Index seed = 0; seed < (wanted != nullptr ? std::stol(wanted) : 600); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index nodes = 1 + random.below(seed % 20 < 3 ? 200 : 40);
    // On a coarse lattice, so that points repeat and values tie.
    const MatrixXd points = (random.matrix(nodes, 1 + random.below(4)) * 16).array().round() / 16;
    const double epsilon = std::sqrt(static_cast<double>(random.below(100)) + 0.5) / 16;
    const auto check = [&](const auto& domain) {
      check_against_dense(domain, dense_weights(points, epsilon, ek::Tent{}),
                          random_problem(random, nodes), random);
    };
    if (seed % 3 == 0) {
      check(Stored<double>::build(points, epsilon));
    } else if (seed % 3 == 1) {
      check(MatrixFree<double>::build(points, epsilon));
    } else {
      check_against_godunov<double>(random, 5 * nodes);
    }
  }
}

}  // namespace testing
