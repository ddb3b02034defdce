#pragma once

// Godunov's scheme by plain loops, sharing no code with the solvers.

#include "support/common.hpp"

namespace testing {

/// A grid with one node at each end of [0, 1] along every axis.
template <class Scalar = double>
ek::Grid<Scalar> unit_grid(Index side, std::size_t dimension = 2) {
  return {.shape = std::vector<Index>(dimension, side),
          .spacing = std::vector<double>(dimension, 1 / static_cast<double>(side - 1))};
}

inline VectorXd distances_from(const ek::Grid<double>& grid, const VectorXd& point) {
  return grid.sample([&](const VectorXd& x) { return (x - point).norm(); });
}

/// ‖∇f‖ at node u if it held `value`. The grid's `spacing` and `periodic` must be filled in.
inline double godunov_norm(const ek::Grid<double>& grid, const VectorXd& f, Index u, double value) {
  double sum = 0;
  Index stride = 1;
  for (std::size_t k = grid.shape.size(); k-- > 0; stride *= grid.shape[k]) {
    const Index extent = grid.shape[k];
    const Index index = u / stride % extent;
    double drop = 0;
    for (const Index next : {index - 1, index + 1}) {
      if (extent > 1 && (grid.periodic[k] || (next >= 0 && next < extent))) {
        drop = std::max(drop, value - f[u + ((((next + extent) % extent) - index) * stride)]);
      }
    }
    sum += std::pow(drop / grid.spacing[k], 2);
  }
  return std::sqrt(sum);
}

/// Checks that f solves the stationary scheme at each node. With P > 0 it has no other solution.
inline void check_godunov(const ek::Grid<double>& grid, const ek::Problem<double>& problem,
                          const VectorXd& f, double tolerance) {
  Index wrong = 0;
  for (Index u = 0; u < f.size(); ++u) {
    const double p = problem.potential[u];
    const double slack = tolerance * std::max(1.0, std::abs(f[u]));
    if (std::ranges::count(problem.boundary, u) > 0) {
      wrong += std::abs(f[u] - problem.initial[u]) <= slack ? 0 : 1;
    } else if (std::isinf(p) || std::isinf(f[u])) {
      wrong += f[u] == inf && (std::isinf(p) || godunov_norm(grid, f, u, 1e100) == 0) ? 0 : 1;
    } else {
      wrong +=
          godunov_norm(grid, f, u, f[u] - slack) <= p && godunov_norm(grid, f, u, f[u] + slack) > p
              ? 0
              : 1;
    }
  }
  CHECK(wrong == 0);
}

/// Any dimension up to 4, with unequal spacings, periodic axes and axes of length 1.
inline ek::Grid<double> random_grid(Random& random, Index nodes) {
  ek::Grid<double> grid;
  const Index dimension = 1 + random.below(4);
  const auto side = static_cast<Index>(2 * std::pow(nodes, 1 / static_cast<double>(dimension)));
  for (Index k = 0; k < dimension; ++k) {
    grid.shape.push_back(random.below(8) == 0 ? 1 : 1 + random.below(side));
    grid.spacing.push_back(std::pow(10, random.uniform(-2, -1)));
    grid.periodic.push_back(random.below(3) == 0);
  }
  return grid;
}

/// Rough P with zeros and obstacles, and a few sources with values of their own.
inline ek::Problem<double> random_grid_problem(Random& random, Index nodes) {
  VectorXd potential = (random.vector(nodes, -1, 1) * random.uniform(0, 5)).array().exp();
  for (Index count = random.below(1 + (nodes / 3)); count > 0; --count) {
    potential[random.below(nodes)] = count % 8 == 0 ? 0 : inf;
  }
  ek::Problem<double> problem{.initial = random.vector(nodes, -0.2, 0.2)};
  for (Index count = 1 + random.below(4); count > 0; --count) {
    potential[problem.boundary.emplace_back(random.below(nodes))] = 1;
  }
  problem.potential = potential;
  return problem;
}

template <class Scalar>
void check_against_godunov(Random& random, Index nodes) {
  const auto grid = random_grid(random, nodes);
  const auto problem = random_grid_problem(random, grid.size());
  const ek::Grid<Scalar> own{grid.shape, grid.spacing, grid.origin, grid.periodic};
  const double tolerance = std::same_as<Scalar, float> ? 1e-6 : 1e-13;
  check_godunov(
      grid, problem,
      ek::solve_stationary(own, ek::Problem<Scalar>(problem)).values.template cast<double>(),
      tolerance);

  const double dt = std::min(grid.stability_limit(), 1.0);
  VectorXd f = ek::evolve(grid, problem, {.final_time = 0}).values;
  for (int step = 0; step < 3; ++step) {
    const VectorXd old = f;
    for (Index u = 0; u < f.size(); ++u) {
      if (std::isfinite(f[u]) && std::ranges::count(problem.boundary, u) == 0) {
        f[u] += dt * (problem.potential[u] - godunov_norm(grid, old, u, old[u]));
      }
    }
  }
  CHECK(difference(
            ek::evolve(own, ek::Problem<Scalar>(problem), {.final_time = 3 * dt, .time_step = dt})
                .values,
            f) < rounding<Scalar>);
}

}  // namespace testing
