#pragma once

// By how much each method may break each invariant, in cells: the time to cross the costliest one.
// They are today's largest violations over 8 seeds, rounded up. A better method lowers them.

#include "conformance/trial.hpp"

#include <array>
#include <cstdint>

namespace testing::conformance {

enum class Invariant : std::uint8_t {
  scaling,
  turning,
  nudge,
  monotonicity,
  reciprocity,
  straight_line,
  superposition,
  neutral_field,
  cutoff,
  ray_cost,
  continuity,
};

/// The columns of the table, for first and for high order. A grid has its own columns for a metric
/// or a drift, and first order on a mesh has straight lines as its edges. Triangles are solved as
/// cells under a drift, once P varies.
enum class Method : std::uint8_t {
  grid,
  grid_high,
  directed,
  directed_high,
  edges,
  fit,
  lines,
  faces,
  sight_lines,
  cells
};

inline Method method_of(const Trial& trial) {
  const bool is_high = trial.solver.order == ek::Order::high;
  if (trial.solver.geometry == Geometry::mesh) {
    if (trial.solver.dimension == 3) {
      return is_high ? Method::cells : Method::sight_lines;
    }
    if (is_high) {
      return trial.direction == Direction::drift ? Method::cells : Method::faces;
    }
    return Method::lines;
  }
  if (trial.solver.geometry != Geometry::grid) {
    return is_high ? Method::fit : Method::edges;
  }
  if (trial.direction == Direction::none) {
    return is_high ? Method::grid_high : Method::grid;
  }
  return is_high ? Method::directed_high : Method::directed;
}

inline double tolerance(Invariant invariant, const Trial& trial) {
  constexpr double e = 1e-6;  // Rounding, and what the nudges themselves may change.
  // Each invariant has three rows: uniform and smooth media, classes and walls, and noise.
  // clang-format off
  constexpr std::array<std::array<double, 10>, 33> table{{
      // grid, high order; directed, high order; edges, fit; lines, faces; sight lines, cells
      {    e,     e,     e, 0.001,     e,  0.02,   0.2,     e,     e,     e},  // scaling
      {    e,     e,     e,  0.02,     e,   0.3,   0.2,     e,     e,  0.03},
      {    e, 0.003,     e, 0.002,     e, 0.006,  0.02,     e,     e,  1e-5},
      {    e, 0.007,     e, 0.002,     e,  0.05,   0.2, 0.002,     e,  2e-4},  // turning
      {    e,     e,     e,     e,     e,     1,   0.3, 0.008,     e, 0.004},
      {    e,     e,     e,  1e-4,     e,  0.01,  0.02, 0.003,     e,  3e-5},
      {    e, 0.002,     e, 0.001,     e, 0.009,     e,     e,     e,  2e-4},  // nudge
      {    e,     e,     e,     e,     e,   0.3,     e,  0.02,     e,   0.4},
      {    e,     e,     e, 0.002,     e, 0.003,     e,  1e-5,     e,  1e-5},
      { 0.08,  0.03,   0.2,  0.02,   0.7,   0.6,     e,     e,     e,  0.06},  // monotonicity
      { 0.08, 0.005,   0.2, 0.007,   0.6,   3.5,     e,     e,     e,   0.3},
      {0.001, 0.001, 0.001, 0.001,   0.3,   2.5,     e,     e,     e,     e},
      {  0.4,  0.03,   0.3,  0.02,   1.5,  0.09,   1.5, 0.002,     1,  0.15},  // reciprocity
      {  0.8,  0.05,   0.9,  0.06,   1.5,     2,   1.5, 0.005,     2,  0.15},
      {    1,   0.2,   0.9,  0.04,     1,  0.03,   0.9,  0.03,     1,   0.2},
      {    e,     e,     e,     e,     e,     e,     e,     e,     e,     e},  // straight line
      {    e,     e,     e, 0.007,     e,     e,     e,     e,     e,     e},
      {    e,     e,     e,     e,     e,     e,     e,     e,     e,     e},
      {  0.4,   0.2,   0.5,   0.3,     e,   0.2,     e,  2e-4,     e,   0.5},  // superposition
      {  0.4,   0.2,   0.4,   0.2,     e,   0.8,     e, 0.002,     e,   0.5},
      {  0.3, 0.002,   0.3,  0.02,     e,   0.3,     e,  5e-4,     e,  0.07},
      {    e,     e,     e,     e,     e,     e,     e,     e,     e,     e},  // neutral field
      {    e,     e,     e,     e,     e,     e,     e,     e,     e, 0.002},
      {    e,     e,     e,     e,     e,     e,     e,     e,     e,     e},
      {    e,     e,     e,     e,     e,     e,     e,     e,     e,     e},  // cutoff
      {    e,     e,     e,     e,     e,     e,     e,     e,     e,     e},
      {    e,     e,     e,     e,     e,     e,     e,     e,     e,     e},
      {  1.5,  0.08,     1,  0.08,   2.5,   1.5,   0.9,  0.06,   0.5,   0.3},  // ray cost
      {    2,   0.6,   1.5,   0.4,     9,   3.5,    20,   0.8,     5,   0.5},
      {  0.9,   0.9,     1,   0.7,     7,   1.5,    65,   2.5,     7,     3},
      {    e,     e,     e,     e,     e,     e,     e,     e,     e,     e},  // continuity
      {    e,     e,     e,     e,     e,     e,     e,     e,     e,     e},
      {    e,     e,     e,     e,     e,     e,     e,     e,     e,     e},
  }};
  // clang-format on
  constexpr std::array<std::size_t, 5> row_of_medium{0, 0, 1, 1, 2};
  const std::size_t row = (3 * static_cast<std::size_t>(invariant)) +
                          row_of_medium.at(static_cast<std::size_t>(trial.medium));
  return table.at(row).at(static_cast<std::size_t>(method_of(trial)));
}

}  // namespace testing::conformance
