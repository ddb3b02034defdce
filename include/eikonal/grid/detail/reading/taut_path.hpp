#pragma once

#include <eikonal/grid/detail/medium/medium.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

// A path is a list of places, and is traveled from its last to its first.

namespace eikonal::detail {

template <Real Scalar>
std::vector<double> step_costs(Medium<Scalar>& medium, const std::vector<Eigen::VectorXd>& places) {
  std::vector<double> costs;
  for (std::size_t i = 1; i < places.size(); ++i) {
    costs.push_back(medium.cost(places[i], places[i - 1]));
  }
  return costs;
}

template <Real Scalar>
double cost_of_path(Medium<Scalar>& medium, const std::vector<Eigen::VectorXd>& places) {
  const std::vector<double> costs = step_costs(medium, places);
  return std::accumulate(costs.begin(), costs.end(), 0.0);
}

/// Pulls a path taut between its ends: wherever a chord costs no more than the stretch that it
/// spans, the places move onto it. Short stretches come first, so that a chord has to beat a path
/// that is already locally good, and a true ray keeps its bend. O(n log n).
template <Real Scalar>
void pull_taut(Medium<Scalar>& medium, std::vector<Eigen::VectorXd>& places) {
  if (places.size() < 3) {
    return;
  }
  const std::size_t count = places.size() - 1;
  std::vector<double> costs = step_costs(medium, places);
  const auto pull = [&](std::size_t first, std::size_t last) {
    constexpr double rounding = 1e-12;
    double cost = 0;
    for (std::size_t i = first; i < last; ++i) {
      cost += costs[i];
    }
    const double chord = medium.cost(places[last], places[first]);
    if (!(chord <= cost * (1 + rounding)) || std::isinf(chord)) {
      return;
    }
    for (std::size_t i = first + 1; i < last; ++i) {
      const double share = static_cast<double>(i - first) / static_cast<double>(last - first);
      places[i] = places[first] + (share * (places[last] - places[first]));
    }
    double rest = chord;
    for (std::size_t i = first; i + 1 < last; ++i) {
      rest -= costs[i] = medium.cost(places[i + 1], places[i]);
    }
    costs[last - 1] = rest;
  };
  for (std::size_t span = 2; span < 4 * count; span *= 2) {
    for (std::size_t first = 0; first + 1 < count; first += span / 2) {
      pull(first, std::min(first + span, count));
    }
  }
  // The first leg and the last are often long and straight, so they get a finer choice.
  for (std::size_t span = 3; span < count; span += 1 + (span / 8)) {
    pull(0, span);
    pull(count - span, count);
  }
}

/// Shifts the place i of a path, and those within `width` of it by less and less, if that makes the
/// path cheaper. `is_inside(place)` says where one may go.
template <Real Scalar, class IsInside>
bool try_shift(Medium<Scalar>& medium, std::vector<Eigen::VectorXd>& places,
               std::vector<double>& costs, std::size_t i, std::size_t width,
               const Eigen::VectorXd& shift, const IsInside& is_inside) {
  std::vector<Eigen::VectorXd> moved{places[i - width]};
  std::vector<double> new_costs;
  double gain = 0;
  for (std::size_t k = i - width + 1; k <= i + width; ++k) {
    const auto away = static_cast<double>(k > i ? k - i : i - k);
    moved.emplace_back(places[k] + ((1 - (away / static_cast<double>(width))) * shift));
    if (!is_inside(moved.back())) {
      return false;
    }
    gain += costs[k - 1] - new_costs.emplace_back(medium.cost(moved.back(), moved.end()[-2]));
  }
  if (gain > 0) {
    std::ranges::move(moved, places.begin() + static_cast<Index>(i - width));
    std::ranges::copy(new_costs, costs.begin() + static_cast<Index>(i - width));
  }
  return gain > 0;
}

/// Moves the places of a path about, alone and in groups, wherever that makes it cheaper. It takes
/// the zigzag out of a curve, which no chord can.
template <Real Scalar, class IsInside>
void relax_path(Medium<Scalar>& medium, std::vector<Eigen::VectorXd>& places,
                const IsInside& is_inside) {
  // In cells. They are not simple fractions, so that no place lands on the border of a voxel.
  constexpr std::array moves{0.37, 0.17, 0.073, 0.031};
  std::vector<double> costs = step_costs(medium, places);
  for (const double move : moves) {
    for (const std::size_t width : {1U, 2U, 4U}) {
      for (std::size_t i = width; i + width < places.size(); i += (width + 1) / 2) {
        const auto shift_by = [&](const Eigen::VectorXd& shift) {
          return try_shift(medium, places, costs, i, width, shift, is_inside);
        };
        shift_by((places[i - width] + places[i + width] - (2 * places[i])) * move);
        for (Index k = 0; k < places[i].size(); ++k) {
          const Eigen::VectorXd shift = move * Eigen::VectorXd::Unit(places[i].size(), k);
          if (!shift_by(shift)) {
            shift_by(-shift);
          }
        }
      }
    }
  }
}

/// The same path in steps of at most half a cell along any axis. No new place lies on the corner of
/// a voxel, where rounding might put it into an obstacle that the path only grazes.
inline std::vector<Eigen::VectorXd> subdivided(const std::vector<Eigen::VectorXd>& places) {
  constexpr double clearance = 1e-4;  // In cells.
  const auto is_on_corner = [](const Eigen::VectorXd& place) {
    return std::count_if(place.data(), place.data() + place.size(), [](double x) {
             return std::abs(x - std::floor(x) - 0.5) < clearance / 100;
           }) > 1;
  };
  std::vector<Eigen::VectorXd> result{places.front()};
  for (std::size_t i = 1; i < places.size(); ++i) {
    const Eigen::VectorXd step = places[i] - places[i - 1];
    const double cells = step.lpNorm<Eigen::Infinity>();
    const auto count = static_cast<Index>(std::ceil(2 * (cells - clearance)));
    for (Index k = 1; k <= std::max<Index>(count, cells > 0 ? 1 : 0); ++k) {
      result.emplace_back(k >= count ? places[i]
                                     : places[i - 1] + (static_cast<double>(k) /
                                                        static_cast<double>(count) * step));
      if (is_on_corner(result.back()) && (k < count || i + 1 < places.size())) {
        result.back() -= std::min(clearance / cells, 0.5) * step;
      }
    }
  }
  return result;
}

}  // namespace eikonal::detail
