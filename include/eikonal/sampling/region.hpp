#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/sampling/detail/random_stream.hpp>
#include <eikonal/sampling/shapes.hpp>
#include <eikonal/sampling/space_function.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace eikonal {

namespace detail {

/// Draws points uniformly from a set that holds a region.
struct Proposal {
  std::function<void(RandomStream&, Eigen::VectorXd&)> draw;
  double log_volume = 0;
  /// Whether that set is the region itself.
  bool is_exact = false;
};

}  // namespace detail

/// A `Box`, `Ball`, `Annulus` or `Torus`, or a shape of your own. The constructors throw
/// `InvalidArgument` for a shape that is empty or not finite.
class Region {
 public:
  using Scalar = double;  ///< The type of the points that are sampled from it.

  /// A shape of your own, which is sampled by rejection.
  /// @param signed_distance The shape is where this is at most 0.
  /// @param bounds A box around it. Where the box cuts the shape, its faces are part of the
  ///   boundary.
  Region(const SpaceFunction& signed_distance, const Box<double>& bounds) : Region(bounds) {
    if (!signed_distance) {
      detail::refuse("signed_distance is empty; it must be a function");
    }
    distance_ = [signed_distance, bounds](const Eigen::VectorXd& x) {
      return std::max<double>(signed_distance(x), detail::box_distance(bounds, x));
    };
    proposal_.is_exact = false;
  }

  /// @param box It must have a positive width along each axis.
  template <Real Value>
  Region(const Box<Value>& box) : bounds_{box.lower, box.upper} {
    fill_bounds();
  }

  /// @param ball Its radius must be positive.
  template <Real Value>
  Region(const Ball<Value>& ball) : Region(shell(ball.center, std::nullopt, ball.radius)) {}

  /// @param ring Its inner radius must lie between 0 and its outer one.
  template <Real Value>
  Region(const Annulus<Value>& ring)
      : Region(shell(ring.center, ring.inner_radius, ring.outer_radius)) {}

  /// @param torus Its periods must be positive.
  template <Real Value>
  Region(const Torus<Value>& torus)
      : Region(Box<double>{0 * Position(torus.periods), torus.periods}) {
    periods_ = torus.periods;
    distance_ = [](const Eigen::VectorXd& /*x*/) { return -detail::infinity<double>; };
  }

  /// The periods of a `Torus`, to pass on to a graph's builder. Empty for any other shape.
  [[nodiscard]] const std::vector<double>& periods() const { return periods_; }
  /// The number of coordinates of a point.
  [[nodiscard]] Index dimension() const { return bounds_.lower.size(); }
  /// A box that holds the shape.
  [[nodiscard]] const Box<double>& bounds() const { return bounds_; }

  /// The distance to the boundary, which is negative inside.
  /// @param point One of another dimension throws `InvalidArgument`.
  [[nodiscard]] double signed_distance(const Eigen::VectorXd& point) const {
    if (point.size() != dimension()) {
      detail::refuse("a point has ", point.size(), " coordinates, but the shape has ", dimension());
    }
    return distance_(point);
  }

  /// The distance to the boundary, which is negative inside.
  /// @param point Its coordinates, in braces.
  [[nodiscard]] double signed_distance(std::initializer_list<double> point) const {
    return signed_distance(Position(point));
  }

  /// The distance from a point inside to the boundary; 0 outside.
  [[nodiscard]] SpaceFunction boundary_distance() const {
    return [shape = *this](const Eigen::VectorXd& point) {
      return std::max(-shape.signed_distance(point), 0.0);
    };
  }

  /// For the sampler; not part of the interface.
  friend const detail::Proposal& proposal_of(const Region& region) { return region.proposal_; }

 private:
  void fill_bounds() {
    if (dimension() < 1 || bounds_.upper.size() != dimension()) {
      detail::refuse("the shape's corners have ", dimension(), " and ", bounds_.upper.size(),
                     " coordinates; they must have the same number, at least 1");
    }
    for (Index k = 0; k < dimension(); ++k) {
      detail::require_positive(detail::concat("the shape's width along axis ", k),
                               bounds_.upper[k] - bounds_.lower[k]);
    }
    distance_ = [box = bounds_](const Eigen::VectorXd& x) { return detail::box_distance(box, x); };
    const auto draw = [box = bounds_](detail::RandomStream& random, Eigen::VectorXd& point) {
      for (Index k = 0; k < point.size(); ++k) {
        point[k] = std::fma(random.uniform(), box.upper[k] - box.lower[k], box.lower[k]);
      }
    };
    proposal_ = {.draw = draw, .log_volume = detail::log_volume(bounds_), .is_exact = true};
  }

  template <std::same_as<Position> Center>
  static Region shell(const Center& center, std::optional<double> inner, double outer) {
    detail::require_positive("the shape's radius", outer);
    const double ratio = inner.value_or(0) / outer;
    if (inner && (std::isnan(ratio) || ratio <= 0 || ratio >= 1)) {
      detail::refuse("inner_radius is ", *inner, "; it must be in (0, ", outer, ")");
    }
    Region region(Box<double>{center.array() - outer, center.array() + outer});
    region.distance_ = [center, hole = inner.value_or(-detail::infinity<double>),
                        outer](const Eigen::VectorXd& x) {
      const double radius = (x - center).norm();
      return std::max(radius - outer, hole - radius);
    };
    const auto m = static_cast<double>(center.size());
    region.proposal_ = {
        .draw =
            [center, ratio, outer](detail::RandomStream& random, Eigen::VectorXd& point) {
              random.in_shell(ratio, point);
              for (Index k = 0; k < point.size(); ++k) {
                point[k] = std::fma(point[k], outer, center[k]);
              }
            },
        .log_volume = detail::log_unit_ball_volume(center.size()) + (m * std::log(outer)) +
                      std::log1p(-std::pow(ratio, m)),
        .is_exact = true};
    return region;
  }

  SpaceFunction distance_;
  Box<double> bounds_;
  detail::Proposal proposal_;
  std::vector<double> periods_;
};

/// A `Box`, `Ball`, `Annulus`, `Torus` or `Region`.
template <class T>
concept Shape = Real<typename T::Scalar> && std::convertible_to<T, Region>;

}  // namespace eikonal
