#include "support/grid_reference.hpp"

namespace testing {
namespace {

/// Large enough for high order to march in slabs. P is from 1 to 2, or +∞.
struct SlabbedMedium {
  ek::Grid<double> grid;
  VectorXd potential;
  std::vector<Index> sources;

  /// Seeds that follow one another give smooth ground, blocks, and blocks with obstacles.
  explicit SlabbedMedium(Index seed) {
    Random random(seed);
    grid.shape = seed % 2 == 0 ? std::vector<Index>{300, 310} : std::vector<Index>{50, 30, 30};
    grid.periodic.assign(grid.shape.size(), seed % 5 == 4);
    const VectorXd levels = random.vector(grid.size());
    const VectorXd waves = random.vector(grid.dimension(), 0.02, 0.06);
    potential = grid.sample([&](const VectorXd& x) {
      const double level = levels[grid.nearest_node(((x / 9).array().floor() * 9).matrix())];
      if (seed % 3 == 0) {
        return 1.2 + (0.2 * x.cwiseProduct(waves).array().sin().prod());
      }
      return seed % 3 == 2 && level > 0.85 ? inf : 1 + (level * level);
    });
    for (Index k = 0; k <= seed % 4; ++k) {
      sources.push_back(random.below(grid.size()));
      potential[sources.back()] = std::min(potential[sources.back()], 2.0);
    }
    // Walls shut in the first node.
    for (Index u = 1; u < grid.size(); ++u) {
      const VectorXd x = grid.position(u);
      const VectorXd around = grid.position(grid.size() - 1) - x;
      if (x.cwiseMin((around.array() + 1).matrix()).maxCoeff() < 2) {
        potential[u] = inf;
      }
    }
    potential[0] = 1;
  }

  [[nodiscard]] VectorXd times(ek::StationaryOptions options) const {
    options.order = ek::Order::high;
    return ek::solve_stationary(grid, {.boundary = sources, .potential = potential}, options)
        .values;
  }
};

}  // namespace

TEST_CASE("Slabs move high order by under a cell at jumps and hardly elsewhere, on any threads") {
  const Index seed = GENERATE(range(0, 12));
  CAPTURE(seed);
  SlabbedMedium medium(seed);
  const VectorXd in_slabs = medium.times({.threads = 1});
  CHECK(medium.times({.threads = 3}) == in_slabs);

  const VectorXd within = medium.times({.max_distance = 25});
  CHECK(within == VectorXd((in_slabs.array() <= 25).select(in_slabs, inf)));

  // A free node, though out of reach, leaves no time for a round, and so rules out slabs.
  medium.potential[0] = 0;
  const VectorXd whole = medium.times({});
  CHECK((whole.array().isInf() == in_slabs.array().isInf()).all());
  const VectorXd gaps = whole.array().isInf().select(0, (whole - in_slabs).cwiseAbs());
  // At jumps the order of ties alone matters nearly as much.
  const bool is_smooth = seed % 3 == 0;
  CHECK(gaps.maxCoeff() < (is_smooth ? 1e-3 : 1));
  CHECK(gaps.mean() < (is_smooth ? 1e-7 : 0.01));
}

}  // namespace testing
