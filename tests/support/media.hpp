#pragma once

// Random media with jumps, in which each node stands for the places nearest to it.

#include "support/grid_reference.hpp"

namespace testing {

enum class Ground : std::uint8_t { layered, blocky, noisy };

/// A grid in two or three dimensions, P from 1 to `contrast` on it, and a point source.
struct RoughMedium {
  ek::Grid<double> grid;
  double contrast;
  ek::Problem<double> problem;

  /// Seeds that follow one another go through all grounds, and then all contrasts.
  explicit RoughMedium(Index seed)
      : contrast(std::array{1.02, 1.5, 3.0, 30.0, 1000.0}[static_cast<std::size_t>(seed / 3 % 5)]) {
    Random random(seed);
    grid.shape = random.below(3) > 0 ? std::vector<Index>{30, 40} : std::vector<Index>{9, 10, 11};
    const Index dimension = grid.dimension();
    const VectorXd spacing = random.vector(dimension, 1, random.below(3) == 0 ? 4 : 1);
    grid.spacing.assign(spacing.begin(), spacing.end());

    const auto ground = static_cast<Ground>(seed % 3);
    const double width = ground == Ground::noisy ? 1 : random.uniform(1.5, 8);
    VectorXd normal = random.vector(dimension, -0.4, 0.4) * static_cast<double>(random.below(2));
    normal[0] = 1;
    VectorXd levels = random.vector(grid.size());
    if (random.below(2) == 0) {
      levels = levels.array().round();
    }
    problem.potential = grid.sample([&](const VectorXd& x) {
      const VectorXd place = x.cwiseQuotient(spacing);
      const VectorXd block = ((place.array() + 0.5) / width).floor() * spacing.array();
      return std::pow(
          contrast,
          levels[ground == Ground::layered ? static_cast<Index>(20 + (place.dot(normal) / width))
                                           : grid.nearest_node(block)]);
    });
    const VectorXd last = grid.position(grid.size() - 1);
    problem.point_sources = {{random.below(2) == 0
                                  ? grid.position(random.below(grid.size()))
                                  : VectorXd(random.vector(dimension).cwiseProduct(last))}};
  }

  [[nodiscard]] double widest_spacing() const { return std::ranges::max(grid.spacing); }
};

/// The time along a ray, from its last row to its first. `step_time(node, step)` is that of a short
/// step near a node.
template <class StepTime>
double time_along(const ek::Grid<double>& grid, const ek::Matrix<double>& ray,
                  const StepTime& step_time) {
  constexpr int parts = 9;
  double time = 0;
  for (Index i = 1; i < ray.rows(); ++i) {
    const VectorXd from = ray.row(i);
    const VectorXd step = (ray.row(i - 1).transpose() - from) / parts;
    for (int part = 0; part < parts; ++part) {
      // Off the middle, where the step may graze the corner of an obstacle.
      time += step_time(grid.nearest_node(from + ((part + 0.499) * step)), step);
    }
  }
  return time;
}

/// The integral of P along a ray, with P from the nearest node.
inline double cost_along(const ek::Grid<double>& grid, const ek::Field<double>& potential,
                         const ek::Matrix<double>& ray) {
  return time_along(grid, ray,
                    [&](Index u, const VectorXd& step) { return potential[u] * step.norm(); });
}

}  // namespace testing
