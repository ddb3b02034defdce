// What every solver must do, in every medium. Each invariant is stated once, as the time by which a
// trial breaks it.
// EIKONAL_RANDOM_PROBLEMS sets the number of seeds.

#include "conformance/tolerances.hpp"

#include <cstdlib>
#include <string>

namespace testing::conformance {
namespace {

/// The most by which `a` exceeds `b`. It is +∞ for a NaN, and 0 where both are unreached.
double excess(const VectorXd& a, const VectorXd& b) {
  double largest = 0;
  for (Index u = 0; u < a.size(); ++u) {
    const double over = a[u] == b[u] ? 0 : a[u] - b[u];
    largest = std::max(largest, std::isnan(over) ? inf : over);
  }
  return largest;
}

double gap(const VectorXd& a, const VectorXd& b) { return std::max(excess(a, b), excess(b, a)); }

/// The problem with P times a random factor at each node, from `low` to `high`.
Problem with_changed_potential(const Trial& trial, double low, double high) {
  VectorXd factors = trial.random.vector(trial.nodes.size(), low, high);
  if (trial.solver.order == ek::Order::high && needs_one_potential(trial.solver, trial.direction)) {
    factors.setConstant(factors[0]);
  }
  Problem problem = trial.problem;
  problem.potential = trial.potential.cwiseProduct(factors);
  return problem;
}

/// For a grid, the map that reverses the axes and mirrors one. For other domains, any turn.
MatrixXd random_turn(const Trial& trial) {
  const Index m = trial.nodes.dimension();
  MatrixXd turn = MatrixXd::Identity(m, m).rowwise().reverse();
  turn.row(0) *= -1;
  for (Index k = 1; k < m && trial.solver.geometry != Geometry::grid; ++k) {
    const double angle = trial.random.uniform(0, 6);
    const VectorXd first = turn.row(0);
    const VectorXd second = turn.row(k);
    turn.row(0) = (std::cos(angle) * first) - (std::sin(angle) * second);
    turn.row(k) = (std::sin(angle) * first) + (std::cos(angle) * second);
  }
  return turn;
}

/// For each new node, the old one. A grid's are in the order of their positions.
std::vector<Index> new_order(const Trial& trial, const MatrixXd& points) {
  std::vector<Index> order = trial.random.permutation(points.rows());
  if (trial.solver.geometry == Geometry::grid) {
    std::ranges::sort(order, [&](Index a, Index b) {
      return std::ranges::lexicographical_compare(VectorXd(points.row(a)), VectorXd(points.row(b)));
    });
  }
  return order;
}

/// Times scale with lengths and with P, and shift with the start.
double scaling(const Trial& trial) {
  struct Change {
    double unit, origin, cost, start;
  };
  // Extreme units; map coordinates; seconds since 1970.
  constexpr std::array changes{Change{1e-9, 0, 1e3, 0}, Change{1e9, 0, 1e-5, 0},
                               Change{1e3, 5e6, 1, 0}, Change{1e3, 0, 1e3, 1.7e9}};
  double largest = 0;
  for (const Index k : {trial.random.below(2), 2 + trial.random.below(2)}) {
    const auto [unit, origin, cost, start] = changes.at(static_cast<std::size_t>(k));
    Nodes nodes = trial.nodes;
    nodes.points = (unit * nodes.points).array() + origin;
    nodes.spacing *= unit;
    Problem problem = trial.problem;
    problem.potential = cost * trial.potential;
    problem.drift = trial.problem.drift.values() / cost;
    problem.initial = start;
    for (ek::PointSource& source : problem.point_sources) {
      source = {VectorXd((unit * source.position).array() + origin), start};
    }
    const VectorXd f = trial.solver.build(nodes)
                           .solve(problem, {.order = trial.solver.order, .threads = 1})
                           .values;
    largest = std::max(largest, gap((f.array() - start) / (unit * cost), trial.solution.values));
  }
  return largest;
}

/// Turning and renumbering the nodes changes no time.
double turning(const Trial& trial) {
  const MatrixXd turn = random_turn(trial);
  const MatrixXd turned = trial.nodes.points * turn.transpose();
  const std::vector<Index> order = new_order(trial, turned);
  const auto renumber = [&](Index& u) { u = std::ranges::find(order, u) - order.begin(); };
  Nodes nodes = trial.nodes;
  nodes.points = turned(order, Eigen::indexing::all);
  std::ranges::for_each(nodes.faces.corners, renumber);
  std::ranges::for_each(nodes.tetrahedra.reshaped(), renumber);
  Problem problem = trial.problem;
  std::ranges::for_each(problem.boundary, renumber);
  problem.potential = VectorXd(trial.potential(order));
  for (ek::PointSource& source : problem.point_sources) {
    source.position = VectorXd(turn * source.position);
  }
  if (trial.direction == Direction::metric) {
    problem.metric = MatrixXd(turn * MatrixXd(problem.metric.values()) * turn.transpose());
  } else if (trial.direction == Direction::drift) {
    problem.drift = VectorXd(turn * VectorXd(problem.drift.values().reshaped()));
  }
  return gap(
      trial.solver.build(nodes).solve(problem, {.order = trial.solver.order, .threads = 1}).values,
      trial.solution.values(order));
}

/// A nudge of P by a billionth moves no time.
double nudge(const Trial& trial) {
  return gap(trial.solve(with_changed_potential(trial, 1 - 1e-9, 1)).values, trial.solution.values);
}

/// Where P is higher no time is lower.
double monotonicity(const Trial& trial) {
  return std::max(
      excess(trial.solve(with_changed_potential(trial, 0.99, 1)).values, trial.solution.values),
      excess(trial.solve(with_changed_potential(trial, 0.5, 1)).values, trial.solution.values));
}

/// The way back takes as long, once the drift is reversed.
double reciprocity(const Trial& trial) {
  const Index from = trial.open_node();
  const Index to = trial.open_node();
  const Problem out{{from}, trial.problem.potential, 0,
                    {},     trial.problem.metric,    trial.problem.drift};
  const Problem back{{to}, out.potential, 0, {}, out.metric, -out.drift.values()};
  return std::abs(trial.solve(out).values[to] - trial.solve(back).values[from]);
}

/// Every open node is reached, and no sooner than by the straight line at the least P.
double straight_line(const Trial& trial) {
  const double least = trial.potential.minCoeff();
  VectorXd straight(trial.nodes.size());
  for (Index u = 0; u < straight.size(); ++u) {
    if (std::isinf(trial.solution.values[u]) != std::isinf(trial.potential[u])) {
      return inf;
    }
    straight[u] = trial.time(trial.nodes.points.row(u).transpose() - trial.source, least);
  }
  // Here a cell is the cheapest one, or in noise nothing could fail.
  return excess(straight, trial.solution.values) / least;
}

/// Several sources give the least of what each gives alone.
double superposition(const Trial& trial) {
  Problem all = trial.problem;
  VectorXd least = trial.solution.values;
  for (int count = 0; count < 2; ++count) {
    Problem alone{{}, all.potential, 0, {}, all.metric, all.drift};
    if (const Index u = trial.open_node(); count == 0 && trial.verbs.ray) {
      alone.point_sources = {{trial.beside(u, 0.4), trial.random.uniform(0, 2 * trial.cell())}};
      all.point_sources.push_back(alone.point_sources[0]);
    } else {
      alone.boundary = {u};
      all.boundary.push_back(u);
    }
    least = least.cwiseMin(trial.solve(alone).values);
  }
  return gap(trial.solve(all).values, least);
}

/// A field that says nothing new changes no time.
double neutral_field(const Trial& trial) {
  const Index m = trial.nodes.dimension();
  const auto at_each_node = [&](const MatrixXd& one) -> MatrixXd {
    return one.reshaped().transpose().replicate(trial.nodes.size(), 1);
  };
  Problem problem = trial.problem;
  problem.potential = trial.potential;
  double largest = gap(trial.solve(problem).values, trial.solution.values);
  if (trial.solver.geometry != Geometry::cloud) {
    problem.metric = at_each_node(problem.metric.empty() ? MatrixXd::Identity(m, m)
                                                         : MatrixXd(problem.metric.values()));
    largest = std::max(largest, gap(trial.solve(problem).values, trial.solution.values));
    problem.drift = at_each_node(problem.drift.empty() ? MatrixXd::Zero(m, 1)
                                                       : MatrixXd(problem.drift.values()));
    largest = std::max(largest, gap(trial.solve(problem).values, trial.solution.values));
  }
  return largest;
}

/// A cut-off or a target keeps the values of the whole solve, and drops none below it.
double cutoff(const Trial& trial) {
  const Index target = trial.open_node();
  const VectorXd& whole = trial.solution.values;
  const VectorXd kept = (whole.array() <= whole[target]).select(whole, inf);
  // Around a target, a grid keeps a little more.
  const VectorXd part = trial.solve(trial.problem, {.targets = {target}}).values;
  return std::max(gap(trial.solve(trial.problem, {.max_distance = whole[target]}).values, kept),
                  gap(part, (part.array() < inf).select(whole, kept)));
}

/// A ray runs from its start to its source, and costs its value.
double ray_cost(const Trial& trial) {
  double largest = 0;
  for (int count = 0; count < 2 && has_rays(trial.solver, trial.medium, trial.direction); ++count) {
    const VectorXd start = trial.beside(trial.open_node(), 0.4 * count);
    const MatrixXd ray = trial.verbs.ray(trial.problem, trial.solution, start);
    REQUIRE(ray.rows() > 0);
    CHECK(gap(ray.row(0), start) < 1e-9);
    CHECK(gap(ray.row(ray.rows() - 1), trial.source) < 1e-9);
    double cost = 0;
    for (Index k = 1; k < ray.rows(); ++k) {
      const VectorXd way = ray.row(k - 1) - ray.row(k);
      const double parts = std::ceil(3 * way.norm() / trial.nodes.spacing);
      for (int part = 0; part < parts; ++part) {
        const VectorXd middle = ray.row(k).transpose() + ((part + 0.5) / parts * way);
        cost += trial.time(way / parts, trial.potential_at(middle));
      }
    }
    largest =
        std::max(largest, std::abs(cost - trial.verbs.value(trial.problem, trial.solution, start)));
  }
  return largest;
}

/// The value between the nodes is continuous up to each node.
double continuity(const Trial& trial) {
  double largest = 0;
  for (int count = 0; count < 4 && trial.verbs.value; ++count) {
    const Index u = trial.open_node();
    for (const double spacings : {0.0, 1e-7}) {
      const double value =
          trial.verbs.value(trial.problem, trial.solution, trial.beside(u, spacings));
      largest = std::max(largest, gap(numbers({value}), numbers({trial.solution.values[u]})));
    }
  }
  return largest;
}

struct Check {
  Invariant invariant;
  const char* name;
  double (*violation)(const Trial&);
};

constexpr std::array checks{
    Check{Invariant::scaling, "scaling", scaling},
    Check{Invariant::turning, "turning", turning},
    Check{Invariant::nudge, "nudge", nudge},
    Check{Invariant::monotonicity, "monotonicity", monotonicity},
    Check{Invariant::reciprocity, "reciprocity", reciprocity},
    Check{Invariant::straight_line, "straight line", straight_line},
    Check{Invariant::superposition, "superposition", superposition},
    Check{Invariant::neutral_field, "neutral field", neutral_field},
    Check{Invariant::cutoff, "cutoff", cutoff},
    Check{Invariant::ray_cost, "ray cost", ray_cost},
    Check{Invariant::continuity, "continuity", continuity},
};

void check_solver(const Solver& solver, Index seed) {
  for (const Direction direction : {Direction::none, Direction::metric, Direction::drift}) {
    for (const Medium medium :
         {Medium::uniform, Medium::smooth, Medium::classed, Medium::walled, Medium::noisy}) {
      if (takes(solver, medium, direction)) {
        CAPTURE(solver.name, direction, medium, seed);
        const Trial trial(solver, medium, direction, seed);
        for (const Check& check : checks) {
          INFO(std::string("invariant: ") + check.name);
          const double cells = check.violation(trial) / trial.cell();
          CHECK(cells <= tolerance(check.invariant, trial));
        }
      }
    }
  }
}

void check_solvers(Geometry geometry, Index dimension) {
  const char* const given = std::getenv("EIKONAL_RANDOM_PROBLEMS");
  for (Index seed = 0; seed < (given != nullptr ? std::stol(given) : 1); ++seed) {
    for (const Solver& solver : solvers()) {
      if (solver.geometry == geometry && solver.dimension == dimension) {
        check_solver(solver, seed);
      }
    }
  }
}

}  // namespace

TEST_CASE("Conformance: every invariant holds on grids") {
  check_solvers(Geometry::grid, 2);
  check_solvers(Geometry::grid, 3);
}

TEST_CASE("Conformance: every invariant holds on meshes") {
  check_solvers(Geometry::mesh, 2);
  check_solvers(Geometry::mesh, 3);
}

TEST_CASE("Conformance: every invariant holds among points in a plane") {
  check_solvers(Geometry::points, 2);
  check_solvers(Geometry::cloud, 2);
}

TEST_CASE("Conformance: every invariant holds among points in space") {
  check_solvers(Geometry::points, 3);
}

}  // namespace testing::conformance
