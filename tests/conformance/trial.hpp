#pragma once

// A seeded random problem for one solver.

#include "conformance/solvers.hpp"
#include "support/directed.hpp"

#include <cmath>
#include <cstdint>
#include <vector>

namespace testing::conformance {

/// P is at most 1 in all of them.
enum class Medium : std::uint8_t { uniform, smooth, classed, walled, noisy };

enum class Direction : std::uint8_t { none, metric, drift };

/// Between points, a drift needs one P for all that are open.
inline bool needs_one_potential(const Solver& solver, Direction direction) {
  return direction == Direction::drift && solver.geometry == Geometry::points;
}

inline bool has_rays(const Solver& solver, Medium medium, Direction direction) {
  return solver.geometry != Geometry::cloud &&
         (!needs_one_potential(solver, direction) || medium == Medium::uniform ||
          medium == Medium::walled);
}

inline bool takes(const Solver& solver, Medium medium, Direction direction) {
  if (solver.geometry == Geometry::cloud) {
    return direction == Direction::none;
  }
  return solver.order == ek::Order::first || has_rays(solver, medium, direction);
}

class Trial {
 public:
  const Solver& solver;
  Medium medium;
  Direction direction;
  mutable Random random;
  Nodes nodes;
  Verbs verbs = solver.build(nodes);
  VectorXd potential = random_potential();
  /// It has one source: on a node, or between the nodes where that is possible.
  Problem problem;
  VectorXd source;
  Solution solution;

  Trial(const Solver& chosen, Medium kind, Direction bearing, Index seed)
      : solver(chosen),
        medium(kind),
        direction(bearing),
        random((100 * seed) + (10 * static_cast<Index>(kind)) + static_cast<Index>(bearing)),
        nodes(make_nodes(solver.dimension, solver.geometry == Geometry::grid ? 0 : 0.24, random)) {
    const Index m = nodes.dimension();
    problem.potential =
        medium == Medium::uniform ? ek::Field<double>(1) : ek::Field<double>(potential);
    const VectorXd along = random.vector(m, -1, 1).normalized();
    if (direction == Direction::metric) {
      problem.metric = ek::directional_metric(along, 1 / costliest_direction, 1).reshaped(m, m);
    } else if (direction == Direction::drift) {
      problem.drift = along * (1 - (1 / costliest_direction));
    }
    const Index node = open_node();
    source = nodes.points.row(node);
    if (random.below(2) == 0 || !verbs.ray) {
      problem.boundary = {node};
    } else {
      source = beside(node, 0.4);
      problem.point_sources = {{source}};
    }
    solution = solve(problem);
  }

  /// The most that a step of one spacing takes.
  [[nodiscard]] double cell() const {
    return nodes.spacing * (direction == Direction::none ? 1 : costliest_direction);
  }

  [[nodiscard]] Solution solve(const Problem& posed, ek::StationaryOptions options = {}) const {
    options.order = solver.order;
    options.threads = 1;
    return verbs.solve(posed, options);
  }

  /// The time of a straight step through a medium with this P.
  [[nodiscard]] double time(const VectorXd& step, double cost) const {
    if (direction == Direction::metric) {
      return cost * length_under(problem.metric.values(), step);
    }
    return direction == Direction::none
               ? cost * step.norm()
               : cost * time_in_wind(step, cost * problem.drift.values().reshaped());
  }

  /// A random node, with no obstacle in the cells around it.
  [[nodiscard]] Index open_node() const {
    while (true) {
      const Index u = random.below(nodes.size());
      if (medium != Medium::walled ||
          (straight_from(nodes.points, nodes.points.row(u)).array() > 2 * nodes.spacing ||
           potential.array() < inf)
              .all()) {
        return u;
      }
    }
  }

  /// A random position in the domain, up to so many spacings from a node along each axis.
  [[nodiscard]] VectorXd beside(Index u, double spacings) const {
    const VectorXd shift = random.vector(nodes.dimension(), -spacings, spacings) * nodes.spacing;
    return (nodes.points.row(u).transpose() + shift).cwiseMax(0).cwiseMin(1);
  }

  /// That of the nearest open node.
  [[nodiscard]] double potential_at(const VectorXd& position) const {
    Index nearest = 0;
    double least = inf;
    for (Index u = 0; u < nodes.size(); ++u) {
      double square = potential[u] < inf ? 0 : inf;
      for (Index k = 0; k < position.size(); ++k) {
        square += std::pow(nodes.points(u, k) - position[k], 2);
      }
      nearest = square < least ? u : nearest;
      least = std::min(least, square);
    }
    return potential[nearest];
  }

 private:
  /// Under a metric or against a drift, a step costs up to this many times its length.
  static constexpr double costliest_direction = 1.6;

  [[nodiscard]] VectorXd random_potential() const {
    const VectorXd wave = random.vector(nodes.dimension(), -4, 4);
    const VectorXd draws = random.vector(nodes.size());
    const Index wall = (nodes.side / 2) - random.below(2);
    VectorXd result = VectorXd::Ones(nodes.size());
    for (Index u = 0; u < nodes.size(); ++u) {
      const Index last = u % nodes.side;
      const Index next = u / nodes.side % nodes.side;
      const auto pick = [&](Index draw, double ratio) {
        return std::pow(ratio, std::floor(3 * draws[draw]));
      };
      if (medium == Medium::smooth) {
        result[u] = 0.77 + (0.23 * std::sin(nodes.points.row(u).dot(wave) + (6 * draws[0])));
      } else if (medium == Medium::classed) {
        result[u] = pick((last / 4) + (nodes.side * (next / 3)), 1.0 / 3);
      } else if (medium == Medium::noisy) {
        result[u] = pick(u, 0.01);
      } else if (medium == Medium::walled && last == wall && 3 * next < 2 * nodes.side) {
        result[u] = inf;
      }
    }
    return result;
  }
};

}  // namespace testing::conformance
