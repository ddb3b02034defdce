#pragma once

#include <eikonal/grid/detail/high_order/coordinates.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace eikonal::detail::high_order {

/// Steps between nodes, of which all others are integer combinations. The plane uses only two.
using LatticeBasis = std::array<std::array<int, 3>, 3>;

inline constexpr LatticeBasis axis_basis{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

/// The shortest basis under √(vᵀ A v), in two or three dimensions (Lagrange, Minkowski). In it any
/// metric is nearly diagonal. The order and the signs of its vectors are canonical.
template <class Dimension>
LatticeBasis reduced_basis(Dimension m, const double* gram) {
  // In cells. Only ratios of speeds in the hundreds need more, and no medium is smooth that far.
  constexpr int longest = 64;
  // A gain below this share is a tie, which rounding must not decide.
  constexpr double tie = 1e-9;
  using Step = std::array<int, 3>;
  LatticeBasis basis = axis_basis;
  const auto square = [&](const Step& v) { return square_under(m, gram, v.data()); };
  const auto shorten = [&](Step& v, double times_a, const Step& a, double times_b, const Step& b) {
    Step other{};
    for (std::size_t k = 0; k < 3; ++k) {
      const double part = v[k] - (times_a * a[k]) - (times_b * b[k]);
      if (!(std::abs(part) <= longest)) {
        return false;
      }
      other[k] = static_cast<int>(part);
    }
    const bool is_shorter = square(other) < (1 - tie) * square(v);
    v = is_shorter ? other : v;
    return is_shorter;
  };
  const auto count = static_cast<std::size_t>(Index{m});
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = (i + 1) % count; j != i; j = (j + 1) % count) {
        const Step& a = basis[j];
        const double along = dot(m, times(m, gram, a.data()), basis[i].data()) / square(a);
        has_changed |= std::abs(along) > 0.5 && shorten(basis[i], std::round(along), a, 0, a);
      }
    }
    // In space, a vector may be shortened by the other two together, and by neither alone.
    for (std::size_t turn = 0; turn < 12 && count == 3 && !has_changed; ++turn) {
      const std::size_t i = turn / 4;
      has_changed = shorten(basis[i], turn % 2 == 0 ? 1 : -1, basis[(i + 1) % 3],
                            turn % 4 < 2 ? 1 : -1, basis[(i + 2) % 3]);
    }
  }
  for (Step& v : basis) {
    v = std::max(v, Step{-v[0], -v[1], -v[2]});
  }
  // With `std::sort`, g++ 12 warns falsely of a subscript past so short an array.
  for (std::size_t i = 1; i < count; ++i) {
    for (std::size_t j = i; j > 0 && basis[j] > basis[j - 1]; --j) {
      std::swap(basis[j], basis[j - 1]);
    }
  }
  return basis;
}

}  // namespace eikonal::detail::high_order
