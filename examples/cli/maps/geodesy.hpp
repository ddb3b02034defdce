#pragma once

// From the coordinates of a map to places in space, where lengths are true.

#include "cli/maps/coordinate_system.hpp"

#include <Eigen/Core>

namespace cli {

/// If a projection's relative error of scale exceeds this, lengths are measured on the ground.
inline constexpr double tolerated_scale_error = 0.01;

/// Maps the user's positions (two coordinates and perhaps a height) to Cartesian places in space.
class Chart {
 public:
  /// The identity.
  Chart() = default;
  /// Positions lie on the `system`'s globe if `is_curved`. Heights are multiplied by
  /// `height_scale`.
  Chart(CoordinateSystem system, bool is_curved, DegreeColumns axes = {}, double height_scale = 1);

  [[nodiscard]] const CoordinateSystem& system() const { return system_; }
  [[nodiscard]] const DegreeColumns& axes() const { return axes_; }
  [[nodiscard]] bool is_curved() const { return is_curved_; }
  [[nodiscard]] bool moves_points() const { return is_curved_ || height_scale_ != 1; }
  /// In the unit of lengths: meters for angles, and else the system's own.
  [[nodiscard]] double radius() const { return body_.radius; }

  /// Each row is a position or a place. A position off a projection's globe has no finite place.
  [[nodiscard]] ek::Matrix<double> to_space(const ek::Matrix<double>& positions) const;
  [[nodiscard]] ek::Matrix<double> from_space(const ek::Matrix<double>& places,
                                              Index coordinates) const;

  /// On the globe: east, north and up at a place, one a row, in the order of the coordinates.
  [[nodiscard]] Eigen::Matrix3d axes_at(const Eigen::Vector3d& place) const;

 private:
  [[nodiscard]] Index height_axis() const { return 3 - axes_.east - axes_.north; }

  CoordinateSystem system_;
  bool is_curved_ = false;
  DegreeColumns axes_;
  double height_scale_ = 1;
  Ellipsoid body_;
};

/// For each position x, y on a known projection, the symmetric 2 × 2 matrix that takes a step on
/// the map to one of the same length as on the ground. It is not finite off the globe.
ek::Matrix<double> ground_scales(const CoordinateSystem& system,
                                 const ek::Matrix<double>& positions);

/// The largest relative difference between lengths on the ground and on the map, in a box of x and
/// y. It is 0 if the projection is not known.
double scale_error(const CoordinateSystem& system, const Eigen::Array2d& corner,
                   const Eigen::Array2d& opposite);

/// Says which unit lengths have, and whether they are on the ground, given that error.
void say_lengths(const Arguments& arguments, const CoordinateSystem& system, double error);

}  // namespace cli
