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

/// The columns of the table. A grid has other methods under a metric or a drift.
enum class Method : std::uint8_t { grid, grid_high, directed, directed_high, edges, fit, faces };

inline Method method_of(Invariant invariant, const Trial& trial) {
  if (invariant == Invariant::ray_cost && trial.solver.geometry == Geometry::mesh) {
    return Method::faces;  // A ray runs on the faces at either order.
  }
  const bool is_high = trial.solver.order == ek::Order::high;
  if (trial.solver.geometry != Geometry::grid) {
    const Method high = trial.solver.geometry == Geometry::mesh ? Method::faces : Method::fit;
    return is_high ? high : Method::edges;
  }
  if (trial.direction == Direction::none) {
    return is_high ? Method::grid_high : Method::grid;
  }
  return is_high ? Method::directed_high : Method::directed;
}

inline double tolerance(Invariant invariant, const Trial& trial) {
  constexpr double e = 1e-6;  // Rounding, and what the nudges themselves may change.
  // Each invariant has a row for uniform and smooth media, and one for rough media.
  // clang-format off
  constexpr std::array<std::array<double, 7>, 22> table{{
      // grid, high order; directed, high order; edges, fit, faces
      {    e,     e,     e,  0.05,   0.2,  0.02,     e},  // scaling
      {    e,  0.07,     e,  0.04,   0.2,   0.3,     e},
      {    e,  0.09,     e,     e,   0.2,  0.05, 0.002},  // turning
      {    e,   0.4,     e,     e,   0.3,     1,   0.3},
      {    e,     e,     e, 0.003,     e, 0.009,     e},  // nudge
      {    e,   0.5,     e, 0.006,     e,   0.3,  0.08},
      {    e,   0.2,   0.2,   0.2,   0.7,   0.6,     e},  // monotonicity
      {    e,   0.2,  0.04,   0.3,   0.6,   3.5,   0.3},
      {  0.4,  0.09,   0.3,   0.3,   1.5,  0.09, 0.002},  // reciprocity
      {    1,   0.4,   0.9,     1,   1.5,     2,   0.2},
      {    e,     e,     e,     e,     e,     e,     e},  // straight line
      {    e,     e,     e,   0.2,     e,     e,     e},
      {  0.4,   0.2,   0.5,   0.3,     e,   0.2,  2e-4},  // superposition
      {  0.4,   0.3,   0.4,   0.4,     e,   0.8,   0.3},
      {    e,     e,     e,     e,     e,     e,     e},  // neutral field
      {    e,     e,     e,     e,     e,     e,     e},
      {    e,     e,     e,     e,     e,     e,     e},  // cutoff
      {    e,     e,     e,     e,     e,     e,     e},
      {  1.5,   0.2,     1,   0.2,   2.5,   1.5,   0.9},  // ray cost
      {    2,     2,   1.5,     2,     9,   3.5,    65},
      {    e,     e,     e,     e,     e,     e,     e},  // continuity
      {    e,     e,     e,     e,     e,     e,     e},
  }};
  // clang-format on
  const std::size_t row = (2 * static_cast<std::size_t>(invariant)) + (trial.is_rough() ? 1 : 0);
  return table.at(row).at(static_cast<std::size_t>(method_of(invariant, trial)));
}

}  // namespace testing::conformance
