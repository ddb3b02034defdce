#pragma once

#include <eikonal/core/detail/anisotropy.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/grid/detail/relief.hpp>
#include <eikonal/grid/grid.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

namespace eikonal {
namespace detail {

/// Tobler's hiking function: the seconds for a meter on the map, at a slope.
inline double hiking_pace(double slope) {
  constexpr double best_speed = 6 / 3.6;  // 6 km/h, on the best slope.
  constexpr double best_slope = -0.05;
  constexpr double steepness = 3.5;
  return std::exp(steepness * std::abs(slope - best_slope)) / best_speed;
}

/// A terrain as a walker meets it. A step comes into a node on the slopes behind it and leaves on
/// those ahead, so a crest is not flat, and a cliff is paid for in full.
class HikingTerrain {
 public:
  template <Real Scalar>
  HikingTerrain(const std::vector<Axis>& axes, const Field<Scalar>& heights, MatrixField base)
      : m_(std::ssize(axes)),
        base_(std::move(base)),
        flat_(base_, {}, axes[0].extent * axes[0].stride, m_),
        slopes_(axes[0].extent * axes[0].stride * m_) {
    for (Index u = 0; u < slopes_.size() / m_; ++u) {
      const bool is_known = std::isfinite(heights[u]);
      flat_.require_at(u, is_known ? 1 : infinity<double>);
      for (Index k = 0; const Axis& axis : axes) {
        slopes_[(u * m_) + k++] =
            is_known ? slopes_beside(axis, heights, u) : std::array{std::nan(""), std::nan("")};
      }
    }
    if (base_.empty()) {
      require_same_units();
    }
  }

  HikingTerrain(const HikingTerrain&) = delete;
  HikingTerrain(HikingTerrain&&) = delete;
  HikingTerrain& operator=(const HikingTerrain&) = delete;
  HikingTerrain& operator=(HikingTerrain&&) = delete;
  ~HikingTerrain() = default;

  [[nodiscard]] double time(Index u, const Eigen::VectorXd& step) const {
    if (u < 0 || u >= slopes_.size() / m_ || step.size() != m_) {
      refuse("hiking_cost is asked for a step with ", step.size(), " coordinates at node ", u,
             ", but was made for ", slopes_.size() / m_, " nodes in ", m_, " dimensions");
    }
    double behind = 0;
    double ahead = 0;
    for (Index k = 0; k < m_; ++k) {
      const auto [before, after] = slopes_[(u * m_) + k];
      behind += step[k] * (step[k] > 0 ? before : after);
      ahead += step[k] * (step[k] > 0 ? after : before);
    }
    if (std::isnan(behind)) {
      return infinity<double>;
    }
    const double length = flat_.length(u, [&](Index k) { return step[k]; });
    return length > 0 ? length * (hiking_pace(behind / length) + hiking_pace(ahead / length)) / 2
                      : 0;
  }

 private:
  /// Heights in meters on a grid in degrees have slopes of thousands, which no one can walk.
  void require_same_units() const {
    constexpr double cliff = 20;  // A slope of 87°.
    Index known = 0;
    Index steep = 0;
    for (Index first = 0; first < slopes_.size(); first += m_) {
      known += std::isnan(slopes_[first][0]) ? 0 : 1;
      const auto* const own = slopes_.begin() + first;
      const auto is_cliff = [&](const auto& slopes) { return std::abs(slopes[0]) > cliff; };
      steep += std::any_of(own, own + m_, is_cliff) ? 1 : 0;
    }
    if (2 * steep > known) {
      refuse("heights has slopes over ", cliff, " at ", steep, " of ", known,
             " nodes; heights and lengths must both be in meters, so for a grid in degrees pass "
             "globe_metric(grid) too");
    }
  }

  Index m_;
  MatrixField base_;
  Anisotropy flat_;
  /// For each node and axis: before it, and after it.
  Buffer<std::array<double, 2>> slopes_;
};

}  // namespace detail

/// The `Problem::step_cost` of a walker, in seconds, by Tobler's function: on a slope s the speed
/// over the map is 6 exp(−3.5 |s + 0.05|) km/h. Heights and lengths are in meters.
///
/// The result owns its data. Throws `InvalidArgument` for a size that does not fit the grid, and
/// for a terrain that is mostly cliffs, as it is if the grid is in degrees and has no `base`.
/// @usual{grid}
/// @param heights One a node. A node whose height is not finite cannot be crossed.
/// @usual{base}
template <Real Scalar>
StepCost hiking_cost(const Grid<Scalar>& grid, const std::type_identity_t<Field<Scalar>>& heights,
                     const MatrixField& base = {}) {
  detail::require_field("heights", heights, grid.size(), [](Scalar) { return true; }, "");
  const auto terrain =
      std::make_shared<const detail::HikingTerrain>(detail::checked_axes(grid), heights, base);
  return [terrain](Index node, const Eigen::VectorXd& step) { return terrain->time(node, step); };
}

}  // namespace eikonal
