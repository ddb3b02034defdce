#pragma once

#include <eikonal/core/types.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace eikonal::detail {

/// One axis of a grid, with the defaults filled in.
struct Axis {
  Index extent = 1;
  Index stride = 1;
  double spacing = 1;
  double origin = 0;
  bool periodic = false;

  /// The index `steps` further along, or −1 past the end.
  [[nodiscard]] Index shifted(Index index, Index steps) const {
    const Index moved = index + steps;
    if (moved >= 0 && moved < extent) [[likely]] {
      return moved;
    }
    return periodic ? ((moved % extent) + extent) % extent : -1;
  }

  /// The node `steps` further along from one with the given index, or −1 past the end.
  [[nodiscard]] Index neighbor(Index node, Index index, Index steps) const {
    const Index moved = shifted(index, steps);
    return moved < 0 ? -1 : node + ((moved - index) * stride);
  }

  [[nodiscard]] Index index_of(Index node) const {  // Narrow numbers divide faster.
    return static_cast<Node>(node) / static_cast<Node>(stride) % static_cast<Node>(extent);
  }

  [[nodiscard]] double last_coordinate() const {
    return origin + (spacing * static_cast<double>(extent - 1));
  }

  /// A difference of fractional indices, taken the short way around.
  [[nodiscard]] double shortest(double steps) const {
    return periodic ? std::remainder(steps, static_cast<double>(extent)) : steps;
  }

  /// The fractional index of a coordinate, or NaN outside. One within rounding of a node is on it.
  [[nodiscard]] double locate(double coordinate) const {
    double place = (coordinate - origin) / spacing;
    constexpr double nine_digits = 1e-9;  // In cells: a spacing is often given with no more.
    const double rounding =
        nine_digits + (4 * machine_epsilon<double> * std::abs(coordinate) / spacing);
    place = std::abs(place - std::round(place)) <= rounding ? std::round(place) : place;
    const auto count = static_cast<double>(extent);
    if (periodic) {
      return place - (count * std::floor(place / count));
    }
    return place >= 0 && place <= count - 1 ? place : std::nan("");
  }
};

/// The axes along which the front can move: those with more than one node, and at least one.
inline std::vector<Axis> moving_axes(const std::vector<Axis>& axes) {
  std::vector<Axis> moving;
  for (const Axis& axis : axes) {
    if (axis.extent > 1) {
      moving.push_back(axis);
    }
  }
  return moving.empty() ? std::vector<Axis>(1) : moving;
}

/// The longest step for which Godunov's scheme is monotone.
inline double stability_limit(const std::vector<Axis>& axes) {
  double rate = 0;
  for (const Axis& axis : axes) {
    rate = std::hypot(rate, axis.extent > 1 ? 1 / axis.spacing : 0);
  }
  return 1 / rate;
}

/// No grid has more moving axes, since each doubles the number of nodes.
inline constexpr Index max_axes = 31;

/// Room for a number on each axis. It is far quicker to compile than an Eigen type.
template <class T, Index capacity = max_axes>
struct PerAxis {
  std::array<T, static_cast<std::size_t>(capacity)> items;

  T& operator[](Index k) { return items[static_cast<std::size_t>(k)]; }
  const T& operator[](Index k) const { return items[static_cast<std::size_t>(k)]; }
  [[nodiscard]] const T* data() const { return items.data(); }
};

}  // namespace eikonal::detail
