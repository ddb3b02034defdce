#pragma once

#include <eikonal/grid/detail/medium.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace eikonal::detail {

/// Pulls a path taut between its ends: wherever a chord costs no more than the stretch that it
/// spans, the places move onto it. Short stretches come first, so that a chord has to beat a path
/// that is already locally good, and a true ray keeps its bend. The path is
/// traveled from its last place to its first. O(n log n).
template <Real Scalar, class Place>
void pull_taut(const Medium<Scalar>& medium, std::vector<Place>& places) {
  if (places.size() < 3) {
    return;
  }
  const std::size_t count = places.size() - 1;
  std::vector<typename Medium<Scalar>::Passage> steps(count);
  const auto measure = [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i) {
      steps[i] = medium.passage(places[i + 1], places[i]);
    }
  };
  const auto pull = [&](std::size_t first, std::size_t last) {
    double cost = 0;
    double worst = 0;
    for (std::size_t i = first; i < last; ++i) {
      cost += steps[i].cost;
      worst = std::max(worst, steps[i].worst);
    }
    // To touch a far costlier voxel is free, but would leave the path no room for rounding.
    const auto chord = medium.passage(places[last], places[first]);
    if (chord.cost > cost * (1 + 1e-12) || chord.worst > 2 * worst || std::isinf(chord.worst)) {
      return;
    }
    for (std::size_t i = first + 1; i < last; ++i) {
      const double share = static_cast<double>(i - first) / static_cast<double>(last - first);
      places[i] = places[first] + (share * (places[last] - places[first]));
    }
    measure(first, last);
  };
  measure(0, count);
  for (std::size_t span = 4; span < 4 * count; span *= 2) {
    for (std::size_t first = 0; first < count; first += span / 2) {
      pull(first, std::min(first + span, count));
    }
  }
}

}  // namespace eikonal::detail
