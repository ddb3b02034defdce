#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/spatial/detail/space/space.hpp>

namespace eikonal::detail {

/// A space of triangles or tetrahedra. It takes any metric and drift without a change of
/// coordinates, and a medium by cell, and computes its own derivatives. Derivatives with respect to
/// P are numbered as the caller's entries of P.
class CellSpace : public Space {
 public:
  struct Gradient {
    /// The solution at which the gradient is taken.
    Buffer<double> values{};
    /// The derivatives. Those with respect to ψ are indexed by node.
    Sensitivity<double> rates{};
  };

  [[nodiscard]] const CellSpace* cells() const override { return this; }

  /// The gradient of Σ weights(u) f(u). `entries` is the number of values of a P that varies.
  [[nodiscard]] virtual Gradient sensitivity(const PlacedProblem& problem,
                                             const NodeFunction& weights, Index entries) const = 0;

  /// One row for each receiver, which may hold an entry several times.
  [[nodiscard]] virtual Buffer<Buffer<Partial>> jacobian(const PlacedProblem& problem,
                                                         const NodeFunction& f,
                                                         const Sites& receivers,
                                                         int threads) const = 0;
};

}  // namespace eikonal::detail
