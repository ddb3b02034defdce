#include "cli/inputs/medium_notes.hpp"

#include "cli/outputs/console.hpp"

#include <Eigen/LU>

#include <algorithm>
#include <cmath>
#include <vector>

namespace cli {
namespace {

/// One axis of a grid: a step along it adds `size` to a node's number, and it has `extent` nodes.
struct Stride {
  Index size;
  Index extent;

  [[nodiscard]] bool leads_on(Index u) const { return (u / size % extent) + 1 < extent; }
};

std::vector<Stride> strides_of(const ek::Grid<double>& grid) {
  std::vector<Stride> strides;
  for (Index size = grid.size(); const Index extent : grid.shape) {
    size /= extent;
    strides.push_back({size, extent});
  }
  return strides;
}

/// The squares of four nodes in which the two on one diagonal are far cheaper than the other two.
Index count_contacts(const ek::Grid<double>& grid, const ek::Field<double>& costs) {
  constexpr double contrast = 3;  // Below this, closing a corner hardly doubles the cost of a road.
  const std::vector<Stride> strides = strides_of(grid);
  Index count = 0;
  for (auto a = strides.begin(); a != strides.end(); ++a) {
    for (auto b = a + 1; b != strides.end(); ++b) {
      for (Index u = 0, end = grid.size() - a->size - b->size; u < end; ++u) {
        const auto [low, high] = std::minmax({costs[u], costs[u + a->size + b->size]});
        const auto [other_low, other_high] = std::minmax({costs[u + a->size], costs[u + b->size]});
        const bool touches = contrast * high < other_low || contrast * other_high < low;
        count += touches && a->leads_on(u) && b->leads_on(u) ? 1 : 0;
      }
    }
  }
  return count;
}

/// For a metric that turns between two nodes, its ratio of speeds times the angle.
double turn_between(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  const auto m = static_cast<double>(a.rows());
  const double product = (a.inverse() * b).trace() * (b.inverse() * a).trace();
  return std::sqrt(std::max(product - (m * m), 0.0) / (2 * m));
}

}  // namespace

void note_contacts(const Arguments& arguments, const ek::Grid<double>& grid,
                   const ek::Problem<double>& problem) {
  constexpr Index many = 10;
  if (const Index count = count_contacts(grid, problem.potential); count >= many) {
    say(arguments, "at ", count,
        " places two cheap cells touch only at a corner, which is closed; if they form roads or "
        "rivers, give --corners open");
  }
}

void note_fast_turns(const Arguments& arguments, const ek::Grid<double>& grid,
                     const ek::Problem<double>& problem) {
  constexpr double fast = 0.2;            // Circular fibers then err by a few percent.
  constexpr double notable_share = 0.02;  // More than the interfaces of a few layers have.
  constexpr Index samples = 5003;
  const ek::Matrix<double>& metric = problem.metric.values();
  const Index m = grid.dimension();
  const std::vector<Stride> strides = strides_of(grid);
  const auto at = [&](Index u) -> Eigen::MatrixXd { return metric.row(u).reshaped(m, m); };
  double open = 0;
  double turning = 0;
  for (Index k = 0; k < std::min(samples, metric.rows()) && metric.rows() == grid.size(); ++k) {
    const Index u = k * metric.rows() / std::min(samples, metric.rows());
    const auto turns = [&](const Stride& stride) {
      return stride.leads_on(u) && std::isfinite(problem.potential[u + stride.size]) &&
             turn_between(at(u), at(u + stride.size)) > fast;
    };
    if (std::isfinite(problem.potential[u])) {
      open += 1;
      turning += std::ranges::any_of(strides, turns) ? 1 : 0;
    }
  }
  if (turning > notable_share * open) {
    say(arguments, "the metric turns too fast for the grid at ", std::lround(100 * turning / open),
        "% of the nodes, where times may be far too high; a finer grid would help");
  }
}

}  // namespace cli
