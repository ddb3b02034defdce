#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/grid/detail/high_order/coordinates.hpp>

namespace eikonal::detail::high_order {

/// The shape of f about a source that is a point: its value, plus a multiple of the *radius*
/// √(dᵀ A d) at an offset d, plus a part that is linear in d.
template <class Dimension>
struct Cone {
  Cells<Dimension> tip;
  double value;
  /// A at the source, and its inverse, row by row.
  Buffer<double> gram;
  Buffer<double> inverse;
  /// The linear part.
  Cells<Dimension> tilt;
  /// P at the source.
  double potential;
  /// A lower bound on the cost of any step, anywhere, divided by its radius.
  double least_cost;

  /// The largest c for which c times the radius of a step never exceeds its length under the matrix
  /// `other`.
  [[nodiscard]] double fit_to(Dimension m, const double* other) const {
    return stretch_between(m, inverse.data(), other)[0];
  }
};

}  // namespace eikonal::detail::high_order
