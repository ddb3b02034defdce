#include "support/media.hpp"

namespace testing {
namespace {

using Eigen::Vector2d;

/// The voxels of the nodes from `low` to `high`.
struct Block {
  Vector2d low;
  Vector2d high;

  [[nodiscard]] bool holds(const Vector2d& x) const {
    return (x.array() >= low.array() && x.array() <= high.array()).all();
  }

  [[nodiscard]] bool hides(const Vector2d& from, const Vector2d& to) const {
    const Eigen::Array2d run = (to - from).array() + 1e-30;
    const Eigen::Array2d first = ((low - from).array() - 0.499999) / run;
    const Eigen::Array2d second = ((high - from).array() + 0.499999) / run;
    return std::max(first.min(second).maxCoeff(), 0.0) <
           std::min(first.max(second).minCoeff(), 1.0);
  }
};

/// The length of the shortest line from `source` to each node of a square grid that bends at open
/// nodes only, and enters no block.
VectorXd taut_strings(Index side, const std::vector<Block>& blocks, const Vector2d& source) {
  std::vector<Vector2d> bends{source};
  const ek::Grid<double> grid{{side, side}};
  for (Index u = 0; u < grid.size(); ++u) {
    const Vector2d x = grid.position(u);
    if (std::ranges::any_of(blocks, [&](const Block& block) {
          return !block.holds(x) &&
                 (x - block.low).cwiseAbs().cwiseMin((x - block.high).cwiseAbs()).maxCoeff() <= 1;
        })) {
      bends.push_back(x);
    }
  }
  std::vector<double> lengths(bends.size(), inf);
  lengths[0] = 0;
  const auto shortest = [&](const Vector2d& x) {
    double best = inf;
    for (std::size_t k = 0; k < bends.size(); ++k) {
      const double length = lengths[k] + (x - bends[k]).norm();
      if (length < best &&
          std::ranges::none_of(blocks, [&](const Block& b) { return b.hides(bends[k], x); })) {
        best = length;
      }
    }
    return best;
  };
  for (std::vector<double> before; before != lengths;) {
    before = lengths;
    std::ranges::transform(bends, lengths.begin(), shortest);
  }
  return grid.sample(shortest);
}

}  // namespace

TEST_CASE("A shadow is within a cell of the taut string, behind corners and behind edges") {
  std::vector<Block> disc;
  for (int row = -13; row <= 13; ++row) {
    const double half = std::floor(std::sqrt(196 - (row * row)));
    disc.push_back({{25 + row, 25 - half}, {25 + row, 25 + half}});
  }
  const std::vector<std::vector<Block>> scenes{
      {{{0, 25}, {30, 25}}},
      {{{12, 12}, {38, 38}}},
      {{{0, 15}, {24, 15}}, {{26, 15}, {49, 15}}},
      {{{0, 8}, {40, 8}}, {{9, 18}, {49, 18}}, {{0, 28}, {40, 29}}, {{9, 38}, {49, 38}}},
      disc};
  const Vector2d source = GENERATE(Vector2d(25, 2), Vector2d(3.3, 6.6));
  for (const auto& blocks : scenes) {
    const VectorXd strings = taut_strings(50, blocks, source);
    for (const Index depth : {1, 12}) {
      const ek::Grid<double> grid{{50, 50, depth}};
      const auto flat = [&](const VectorXd& x) { return strings[std::lround((50 * x[0]) + x[1])]; };
      const VectorXd f =
          ek::solve_stationary(
              grid,
              {.potential = grid.sample([&](const VectorXd& x) { return flat(x) < inf ? 1 : inf; }),
               .point_sources = {{{source[0], source[1], 0}}}},
              {.order = ek::Order::high})
              .values;
      const VectorXd exact =
          grid.sample([&](const VectorXd& x) { return std::hypot(flat(x), x[2]); });
      CAPTURE(source, blocks.size(), depth);
      CHECK((f.array() == exact.array() || (f - exact).array().abs() < 0.6).all());
    }
  }
}

TEST_CASE("Sources, receivers and rays work anywhere on a surface with relief") {
  const ek::Order order = GENERATE(ek::Order::first, ek::Order::high);
  const ek::Grid<double> grid{.shape = {30, 60}};
  const auto surface = [](double x) { return Vector2d(2 + (std::pow(x - 30, 2) / 70), x); };
  ek::Problem<double> problem{.potential = grid.sample([&](const VectorXd& x) {
    return x[0] < surface(x[1])[0] ? inf : 1;
  })};
  Index in_air = 0;
  for (Random random(1); in_air < 20;) {
    const Vector2d source = surface(random.uniform(0, 59));
    const Vector2d receiver = surface(random.uniform(0, 59));
    in_air += std::isinf(problem.potential[grid.nearest_node(source)]) ? 1 : 0;
    problem.point_sources = {{source}};
    const auto solution = ek::solve_stationary(grid, problem, {.order = order});
    // The hill is convex, so the ray is straight.
    CHECK_THAT(ek::interpolate(grid, solution.values, receiver),
               WithinAbs((receiver - source).norm(), order == ek::Order::high ? 1 : 2));
    const auto ray = ek::trace_ray(grid, problem, solution, receiver);
    REQUIRE(ray.rows() > 0);
    CHECK(difference(VectorXd(ray.row(ray.rows() - 1)), source) < 1e-12);
  }
}

TEST_CASE("A position inside a diagonal wall belongs to the nearer side alone") {
  const ek::Grid<double> grid{.shape = {2, 2}};
  const ek::Problem<double> problem{.potential = numbers({1, inf, inf, 1}),
                                    .point_sources = {{{0.3, 0.6}}}};
  CHECK(difference(ek::solve_stationary(grid, problem).values,
                   numbers({std::hypot(0.3, 0.6), inf, inf, inf})) < 1e-15);
  CHECK(ek::interpolate(grid, numbers({1, inf, inf, 50}), {0.3, 0.6}) == 1);
  CHECK(ek::interpolate(grid, numbers({1, inf, inf, 50}), {0.45, 0.6}) == 50);
}

TEST_CASE("High order becomes steady among obstacles and in noise") {
  const Index seed = GENERATE(range(0, 6));
  RoughMedium medium(seed);
  const ek::Grid<double>& grid = medium.grid;
  const Index source = grid.nearest_node(medium.problem.point_sources[0].position);
  VectorXd potential = medium.problem.potential.values();
  potential = (Random(seed).vector(grid.size()).array() < 0.06).select(inf, potential);
  potential[source] = 1;
  medium.problem.potential = potential;
  const VectorXd first = ek::solve_stationary(grid, medium.problem).values;
  medium.problem.potential =
      (first.array() < inf).select(potential, inf);  // Pockets rise for ever.

  const auto run = ek::evolve(
      grid, medium.problem,
      {.final_time = inf, .order = ek::Order::high, .steady_tolerance = 1e-10, .max_steps = 3000});
  CAPTURE(seed);
  CHECK(run.status == ek::Status::steady);
  const Eigen::ArrayXd room = (0.1 * first.array()) + (medium.contrast * medium.widest_spacing());
  CHECK((run.values.array() == first.array() || (run.values - first).array().abs() < room).all());
}

}  // namespace testing
