#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/spatial/detail/space/space.hpp>

namespace eikonal::detail {

/// A space of cells. It takes any metric and drift as they are, and a medium by cell, and has
/// derivatives of its own. Those by P are numbered as the caller's entries of P.
class CellSpace : public Space {
 public:
  struct Gradient {
    /// The solution that it is taken at.
    Buffer<double> values{};
    /// Those by ψ are by node.
    Sensitivity<double> rates{};
  };

  [[nodiscard]] const CellSpace* cells() const override { return this; }

  /// That of Σ weights(u) f(u). P has so many `entries`, unless it is constant.
  [[nodiscard]] virtual Gradient sensitivity(const PlacedProblem& problem,
                                             const NodeFunction& weights, Index entries) const = 0;

  /// One row for each receiver, which may hold an entry several times.
  [[nodiscard]] virtual Buffer<Buffer<Partial>> jacobian(const PlacedProblem& problem,
                                                         const NodeFunction& f,
                                                         const Sites& receivers,
                                                         int threads) const = 0;
};

}  // namespace eikonal::detail
