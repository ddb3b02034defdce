#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/numbers.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <cmath>
#include <cstddef>
#include <span>
#include <string_view>

namespace eikonal::detail {

/// How the caller's positions map to ours: a position is `origin` + `unit` × a place.
struct Placement {
  Vector3 origin{0, 0, 0};
  double unit = 1;
  Index axes = 0;

  [[nodiscard]] Vector3 place(std::span<const double> position, std::string_view name) const {
    if (std::ssize(position) != axes) {
      refuse(name, " has ", position.size(), " coordinates, but the points have ", axes);
    }
    Vector3 result(0, 0, 0);
    const double* const given = position.data();
    for (Index k = 0; k < axes; ++k) {
      if (!std::isfinite(given[k])) {
        refuse(name, " has the coordinate ", given[k], "; it must be finite");
      }
      result[k] = (given[k] - origin[k]) / unit;
    }
    return result;
  }

  [[nodiscard]] double coordinate(const Vector3& place, Index k) const {
    return origin[k] + (unit * place[k]);
  }
};

inline std::span<const double> coordinates_of(const Position& position) {
  return {position.data(), static_cast<std::size_t>(position.size())};
}

}  // namespace eikonal::detail
