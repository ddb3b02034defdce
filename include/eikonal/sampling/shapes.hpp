#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/sampling/random_stream.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <functional>
#include <numbers>
#include <optional>
#include <utility>

namespace eikonal {

/// A function of a position. It may be called from several threads at once.
using SpaceFunction = std::function<double(const Eigen::VectorXd&)>;

// The dimension of a shape is that of its vectors. `Scalar` is the type of points sampled from it.

template <Real Value = double>
struct Box {
  using Scalar = Value;
  Vector<Scalar> lower;
  Vector<Scalar> upper;
};

template <Real Value = double>
struct Ball {
  using Scalar = Value;
  Vector<Scalar> center;
  double radius = 1;
};

/// The points between two spheres.
template <Real Value = double>
struct Annulus {
  using Scalar = Value;
  Vector<Scalar> center;
  double inner_radius = 0.5;
  double outer_radius = 1;
};

namespace detail {

inline double log_unit_ball_volume(Index dimension) {
  double result = dimension % 2 == 1 ? std::numbers::ln2 : 0;
  for (Index m = dimension; m > 1; m -= 2) {
    result += std::log(2 * std::numbers::pi / static_cast<double>(m));
  }
  return result;
}

/// Draws points uniformly from a set that holds a region.
struct Proposal {
  std::function<void(RandomStream&, Eigen::VectorXd&)> draw;
  double log_volume = 0;
  /// Whether that set is the region itself.
  bool is_exact = false;
};

}  // namespace detail

/// Any shape: one of the above, or your own. The constructors throw `InvalidArgument` for a shape
/// that is empty or not finite.
class Region {
 public:
  using Scalar = double;

  /// The points of `bounds` at which `signed_distance` is at most 0. It is sampled by rejection.
  Region(SpaceFunction signed_distance, Box<double> bounds)
      : distance_(std::move(signed_distance)), bounds_(std::move(bounds)) {
    if (!distance_) {
      detail::refuse("signed_distance is empty; it must be a function");
    }
    if (dimension() < 1 || bounds_.upper.size() != dimension()) {
      detail::refuse("the shape's corners have ", dimension(), " and ", bounds_.upper.size(),
                     " coordinates; they must have the same number, at least 1");
    }
    for (Index k = 0; k < dimension(); ++k) {
      detail::require_positive(detail::concat("the shape's width along axis ", k),
                               bounds_.upper[k] - bounds_.lower[k]);
    }
    proposal_.log_volume = (bounds_.upper - bounds_.lower).array().log().sum();
    proposal_.draw = [box = bounds_](detail::RandomStream& random, Eigen::VectorXd& point) {
      for (Index k = 0; k < point.size(); ++k) {
        point[k] = std::fma(random.uniform(), box.upper[k] - box.lower[k], box.lower[k]);
      }
    };
  }

  template <Real Value>
  Region(const Box<Value>& box)
      : Region(box_distance({box.lower.template cast<double>(), box.upper.template cast<double>()}),
               {box.lower.template cast<double>(), box.upper.template cast<double>()}) {
    proposal_.is_exact = true;
  }

  template <Real Value>
  Region(const Ball<Value>& ball)
      : Region(shell(ball.center.template cast<double>(), std::nullopt, ball.radius)) {}

  template <Real Value>
  Region(const Annulus<Value>& ring)
      : Region(shell(ring.center.template cast<double>(), ring.inner_radius, ring.outer_radius)) {}

  [[nodiscard]] Index dimension() const { return bounds_.lower.size(); }
  [[nodiscard]] const Box<double>& bounds() const { return bounds_; }

  /// Negative inside. Throws `InvalidArgument` for a point of another dimension.
  [[nodiscard]] double signed_distance(const Eigen::VectorXd& point) const {
    if (point.size() != dimension()) {
      detail::refuse("a point has ", point.size(), " coordinates, but the shape has ", dimension());
    }
    return distance_(point);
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
  static SpaceFunction box_distance(Box<double> corners) {
    return [box = std::move(corners)](const Eigen::VectorXd& x) {
      const auto beyond = (box.lower - x).cwiseMax(x - box.upper);
      return beyond.cwiseMax(0).norm() + std::min(beyond.maxCoeff(), 0.0);
    };
  }

  static Region shell(const Eigen::VectorXd& center, std::optional<double> inner, double outer) {
    detail::require_positive("the shape's radius", outer);
    const double ratio = inner.value_or(0) / outer;
    if (inner && (std::isnan(ratio) || ratio <= 0 || ratio >= 1)) {
      detail::refuse("inner_radius is ", *inner, "; it must be in (0, ", outer, ")");
    }
    const auto distance = [center, hole = inner.value_or(-detail::infinity<double>),
                           outer](const Eigen::VectorXd& x) {
      const double radius = (x - center).norm();
      return std::max(radius - outer, hole - radius);
    };
    Region region(distance, {center.array() - outer, center.array() + outer});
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
};

/// A `Box`, `Ball`, `Annulus` or `Region`.
template <class T>
concept Shape = Real<typename T::Scalar> && std::convertible_to<T, Region>;

}  // namespace eikonal
