#pragma once

#include <eikonal/core/detail/containers/pieces.hpp>
#include <eikonal/graph/detail/scan/surface.hpp>
#include <eikonal/spatial/detail/kd_tree.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <optional>

namespace eikonal::detail {

/// How far apart the pieces of a surface lie, if they are the slices of a volume: most points then
/// have another piece straight above or below them.
template <std::same_as<Surface> Sheets>
std::optional<double> gap_between_slices(const Sheets& surface, Pieces& pieces) {
  // The widest gap between slices, in spacings. Slices further apart are not taken for a volume.
  constexpr double widest_gap = 10;
  // The cosine of 26°.
  constexpr double least_cosine = 0.9;
  constexpr Index samples = 200;
  const Neighborhoods& neighborhoods = surface.neighborhoods;
  const KdTree tree(neighborhoods.points());
  Buffer<double> gaps;
  for (Index u = 0; u < surface.places.size(); u += 1 + (surface.places.size() / samples)) {
    double limit = std::pow(widest_gap * neighborhoods.spacing(u), 2);
    Index nearest = -1;
    tree.search(tree.point(u), limit, [&](Index v, double square) {
      if (square < limit && pieces.find(v) != pieces.find(u)) {
        limit = square;
        nearest = v;
      }
    });
    const auto is_across = [&](Index end) {
      return std::abs(surface.normal(end).dot(neighborhoods.chord(u, nearest))) >
             least_cosine * std::sqrt(limit);
    };
    gaps.push_back(nearest >= 0 && is_across(u) && is_across(nearest) ? std::sqrt(limit)
                                                                      : infinity<double>);
  }
  // Two in three, so that objects which lie side by side do not count.
  double* const most = gaps.begin() + (2 * gaps.size() / 3);
  std::nth_element(gaps.begin(), most, gaps.end());
  return *most < infinity<double> ? std::optional(*most) : std::nullopt;
}

}  // namespace eikonal::detail
