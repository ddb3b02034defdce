#pragma once

#include <eikonal/grid/detail/high_order/rings/arm.hpp>

#include <array>
#include <concepts>
#include <cstdint>
#include <type_traits>

namespace eikonal::detail::high_order {

/// The angles between the k steps eᵢ from the corners of a face to its node, under the norm of each
/// lane. Matrices are k × k, row by row. A `Size` that is no `FixedDimension` is that of a face of
/// the axial ring, whose steps are at right angles: then only the diagonal of the inverse is kept.
template <class Dimension>
struct FaceShape {
  /// The inverse of the Gram matrix of the steps.
  std::conditional_t<has_cubes<Dimension>, Square<Dimension, Batch>, Steps<Dimension>> inverse;
  /// By how much eⱼ is longer than its part along eᵢ.
  PerAxis<Batch, most_axes<Dimension> == 2 ? 4 : 9> turns;
  /// False where rounding has made the steps dependent.
  Mask is_regular;

  /// `product(i, j)` is that of two steps, for j ≤ i.
  template <class Size, class Product>
  [[gnu::always_inline]] void measure(Size k, const Product& product) {
    if constexpr (has_cubes<Size>) {
      Square<Size, Batch> g;
      Steps<Size> lengths;
      for (Index i = 0; i < k; ++i) {
        for (Index j = 0; j <= i; ++j) {
          g[(i * k) + j] = g[(j * k) + i] = product(i, j);
        }
        lengths[i] = sqrt(g[i * (k + 1)]);
      }
      for (Index i = 0; i < k; ++i) {
        for (Index j = 0; j < k; ++j) {
          turns[(i * k) + j] = i == j ? 0 : lengths[j] - (g[(i * k) + j] / lengths[i]);
        }
      }
      invert(k, g);
    } else {
      for (Index i = 0; i < k; ++i) {
        inverse[i] = 1 / product(i, i);
      }
      is_regular = Mask(true);
    }
  }

  /// Finds the λ with Σ λᵢ = 1 at which Σ λᵢ sᵢ + ‖Σ λᵢ eᵢ‖ is least. Some may be negative.
  ///
  /// The least value μ has ‖μ − s‖ = 1 under the inverse, and λ is a multiple of its gradient.
  /// Returns ‖Σ λᵢ eᵢ‖. It is NaN or +∞ where the sum has no least value.
  template <class Size>
  [[gnu::always_inline]] Batch weigh(Size k, const auto& starts, auto& weights) const {
    Steps<Size> pulled;
    for (Index i = 0; i < k; ++i) {
      if constexpr (has_cubes<Size>) {
        pulled[i] = dot(k, &inverse[i * k], starts);
        weights[i] = sum_of(k, &inverse[i * k]);
      } else {
        pulled[i] = inverse[i] * starts[i];
        weights[i] = inverse[i];
      }
    }
    const Batch total = sum_of(k, weights);
    const Batch mixed = sum_of(k, pulled);
    const Batch root = sqrt((mixed * mixed) - (total * (dot(k, pulled, starts) - 1)));
    const Batch value = (mixed + root) * (1 / total);
    const Batch length = 1 / root;
    for (Index i = 0; i < k; ++i) {
      weights[i] = ((value * weights[i]) - pulled[i]) * length;
    }
    return length;
  }

 private:
  void invert(FixedDimension<2> /*k*/, const Square<FixedDimension<2>, Batch>& g) {
    const Batch determinant = (g[0] * g[3]) - (g[1] * g[1]);
    const Batch scale = 1 / determinant;
    inverse[0] = g[3] * scale;
    inverse[1] = inverse[2] = (0 - g[1]) * scale;
    inverse[3] = g[0] * scale;
    is_regular = 0 < determinant;
  }

  void invert(FixedDimension<3> k, const Square<FixedDimension<3>, Batch>& g) {
    const std::array cofactors{(g[4] * g[8]) - (g[5] * g[5]), (g[2] * g[5]) - (g[1] * g[8]),
                               (g[1] * g[5]) - (g[2] * g[4]), (g[0] * g[8]) - (g[2] * g[2]),
                               (g[1] * g[2]) - (g[0] * g[5]), (g[0] * g[4]) - (g[1] * g[1])};
    const Batch determinant = dot(k, g, cofactors.data());
    const Batch scale = 1 / determinant;
    for (Index entry = 0; const std::size_t cofactor : {0U, 1U, 2U, 1U, 3U, 4U, 2U, 4U, 5U}) {
      inverse[entry++] = cofactors[cofactor] * scale;
    }
    is_regular = (0 < determinant) & (0 < cofactors[5]);
  }
};

/// Some arms of a ring that are all linked to one another.
template <class Dimension>
struct Face {
  using Link = typename Arm<Dimension>::Link;

  Index size;
  Cells<Dimension, Index> arms;
  /// The edges of the face, indexed by `pair`.
  PerAxis<const Link*, most_axes<Dimension>*(most_axes<Dimension> - 1) / 2> links;
  /// For a facet: the neighboring facet opposite each corner.
  Cells<Dimension, std::uint8_t> beside;
  /// For a facet: the shifts to the nodes that a `FacetWalk` reads on it, one for each cache line.
  Buffer<Index> footprint;
  /// Its angles under the norm that was given to `Ring::measure`.
  FaceShape<Dimension> shape;

  /// The number of the link between two corners, for j < i.
  static constexpr Index pair(Index i, Index j) { return (i * (i - 1) / 2) + j; }
};

/// Calls `function(size)`, with a size that the compiler knows where it can.
template <class Dimension, class Function>
[[gnu::always_inline]] inline void with_size(const Face<Dimension>& face,
                                             const Function& function) {
  if constexpr (!has_cubes<Dimension>) {
    function(face.size);
  } else if (face.size == 2) {
    function(FixedDimension<2>());
  } else if constexpr (most_axes<Dimension> == 3) {
    function(FixedDimension<3>());
  }
}

}  // namespace eikonal::detail::high_order
