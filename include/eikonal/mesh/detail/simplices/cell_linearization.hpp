#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/mesh/detail/simplices/cell_marching.hpp>

#include <cmath>

namespace eikonal::detail {

/// A finished march that kept its steps, as a `Linearization` by vertex. Each vertex depends on the
/// corners of its foot by their weights, and on P along its step.
class CellLinearization {
 public:
  explicit CellLinearization(CellMarching<>& marching) : marching_(marching) {}

  [[nodiscard]] bool is_reached(Index v) const {
    return std::isfinite(marching_.value(static_cast<Node>(v)));
  }

  void explain(Index vertex, Dependence& dependence) {
    const auto v = static_cast<Node>(vertex);
    const auto& [foot, is_start] = marching_.step(v);
    if (const Node node = marching_.source_node(v); is_start && node >= 0) {
      dependence.initial = node;
    }
    if (foot.cell < 0) {
      return;
    }
    CellMedium& medium = marching_.medium();
    double rise = marching_.value(v);
    if (is_start) {
      rise -= marching_.start_of(marching_.source(v));
    } else {
      medium.complex().for_each_corner(foot, [&](Node u, double weight) {
        dependence.values.push_back({u, weight});
        rise -= weight * marching_.value(u);
      });
    }
    // The sag shortens the step, and grows with P as the step does.
    const Weights end = at_corner(medium.complex().cell(foot.cell).place_of(v));
    const double cost = medium.cost(foot, end);
    medium.for_each_rate(foot, end, [&](Index entry, double rate) {
      dependence.potentials.push_back({entry, cost > 0 ? rate * rise / cost : rate});
    });
  }

 private:
  CellMarching<>& marching_;
};

}  // namespace eikonal::detail
