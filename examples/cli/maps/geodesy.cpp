#include "cli/maps/geodesy.hpp"

#include <Eigen/Geometry>

#include <utility>

namespace cli {
namespace {

double squared_eccentricity(const Ellipsoid& body) {
  return body.flattening * (2 - body.flattening);
}

/// The length of the normal from the surface to the axis.
double normal_length(const Ellipsoid& body, double latitude) {
  return body.radius /
         std::sqrt(1 - (squared_eccentricity(body) * std::pow(std::sin(latitude), 2)));
}

Eigen::Vector3d geocentric(const Ellipsoid& body, double longitude, double latitude,
                           double height) {
  const double normal = normal_length(body, latitude);
  const double from_axis = (normal + height) * std::cos(latitude);
  return {from_axis * std::cos(longitude), from_axis * std::sin(longitude),
          ((normal * (1 - squared_eccentricity(body))) + height) * std::sin(latitude)};
}

/// Longitude, latitude and height.
Eigen::Vector3d geodetic(const Ellipsoid& body, const Eigen::Vector3d& place) {
  constexpr int rounds = 8;  // Each shrinks the error by the squared eccentricity.
  const double from_axis = place.head<2>().norm();
  double latitude = 0;
  double rise = place.z();  // From where the normal meets the axis.
  for (int round = 0; round < rounds; ++round) {
    latitude = std::atan2(rise, from_axis);
    rise = place.z() +
           (squared_eccentricity(body) * normal_length(body, latitude) * std::sin(latitude));
  }
  return {std::atan2(place.y(), place.x()), latitude,
          std::hypot(rise, from_axis) - normal_length(body, latitude)};
}

}  // namespace

Chart::Chart(CoordinateSystem system, bool is_curved, DegreeColumns axes, double height_scale)
    : system_(std::move(system)),
      is_curved_(is_curved),
      axes_(axes),
      height_scale_(height_scale),
      body_(system_.is_angular() ? system_.sphere()
                                 : Ellipsoid{system_.ellipsoid.radius / system_.unit.size,
                                             system_.ellipsoid.flattening}) {}

ek::Matrix<double> Chart::to_space(const ek::Matrix<double>& positions) const {
  ek::Matrix<double> places = positions;
  if (positions.cols() == 3) {
    places.col(height_axis()) *= height_scale_;
  }
  if (!is_curved_) {
    return places;
  }
  ek::Matrix<double> angles = positions(Eigen::indexing::all, {axes_.east, axes_.north});
  angles = system_.is_angular() ? ek::Matrix<double>(angles * system_.unit.size)
                                : system_.to_degrees(std::move(angles));
  places.conservativeResize(Eigen::NoChange, 3);
  for (Index k = 0; k < places.rows(); ++k) {
    if (system_.is_angular() && std::abs(angles(k, 1)) > 90) {
      refuse("a latitude is ", angles(k, 1),
             "; it must be in [-90, 90], and come after the longitude unless their names tell them "
             "apart");
    }
    places.row(k) = geocentric(body_, angles(k, 0) * degree, angles(k, 1) * degree,
                               positions.cols() == 3 ? places(k, height_axis()) : 0);
  }
  return places;
}

ek::Matrix<double> Chart::from_space(const ek::Matrix<double>& places, Index coordinates) const {
  ek::Matrix<double> positions = places;
  if (is_curved_) {
    ek::Matrix<double> angles(places.rows(), 2);
    for (Index k = 0; k < places.rows(); ++k) {
      const Eigen::Vector3d found = geodetic(body_, places.row(k));
      angles.row(k) = found.head<2>() / degree;
      positions(k, height_axis()) = found.z();
    }
    positions(Eigen::indexing::all, {axes_.east, axes_.north}) =
        system_.is_angular() ? ek::Matrix<double>(angles / system_.unit.size)
                             : system_.from_degrees(std::move(angles));
  }
  if (coordinates == 3) {
    positions.col(height_axis()) /= height_scale_;
  }
  return positions.leftCols(coordinates);
}

Eigen::Matrix3d Chart::axes_at(const Eigen::Vector3d& place) const {
  const double longitude = std::atan2(place.y(), place.x());
  const Eigen::Vector3d east(-std::sin(longitude), std::cos(longitude), 0);
  const Eigen::Vector3d up = place.normalized();
  Eigen::Matrix3d axes;
  axes.row(axes_.east) = east;
  axes.row(axes_.north) = up.cross(east);
  axes.row(height_axis()) = up;
  return axes;
}

ek::Matrix<double> ground_scales(const CoordinateSystem& system,
                                 const ek::Matrix<double>& positions) {
  const Chart chart(system, true);
  // Long against the error of an inverse projection, and short against the globe's curvature.
  const double step = 1e-5 * chart.radius();
  const ek::Matrix<double> places = chart.to_space(positions);
  const auto tangents = [&](Index axis) -> ek::Matrix<double> {
    // Inward, since the edge of the map may be that of the projection.
    const Eigen::VectorXd along = positions.col(axis);
    const Eigen::VectorXd steps =
        (along.array() > along.mean()).select(-step, Eigen::VectorXd::Constant(along.size(), step));
    ek::Matrix<double> moved = positions;
    moved.col(axis) += steps;
    return steps.cwiseInverse().asDiagonal() * (chart.to_space(moved) - places);
  };
  const ek::Matrix<double> east = tangents(0);
  const ek::Matrix<double> north = tangents(1);
  ek::Matrix<double> scales(positions.rows(), 4);
  for (Index k = 0; k < scales.rows(); ++k) {
    const double cross = east.row(k).dot(north.row(k));
    const Eigen::Matrix2d metric{{east.row(k).squaredNorm(), cross},
                                 {cross, north.row(k).squaredNorm()}};
    // The square root of a 2 × 2 matrix. At a pole it is singular, so the area has a lower bound.
    const double area = std::max(std::sqrt(std::abs(metric.determinant())), 1e-6 * metric.trace());
    const Eigen::Matrix2d root =
        (metric + (area * Eigen::Matrix2d::Identity())) / std::sqrt(metric.trace() + (2 * area));
    scales.row(k) = root.reshaped();
  }
  return scales;
}

double scale_error(const CoordinateSystem& system, const Eigen::Array2d& corner,
                   const Eigen::Array2d& opposite) {
  constexpr Index side = 17;  // The scale is smooth, and has few extremes.
  if (!system.to_degrees) {
    return 0;
  }
  ek::Matrix<double> samples(side * side, 2);
  for (Index k = 0; k < samples.rows(); ++k) {
    const Eigen::Array2d share =
        Eigen::Array2<Index>(k / side, k % side).cast<double>() / (side - 1);
    samples.row(k) = corner + (share * (opposite - corner));
  }
  double error = 0;
  for (const ek::Matrix<double> scales = ground_scales(system, samples);
       const auto scale : scales.rowwise()) {
    // Its eigenvalues are their mean, plus and minus the second term. `fmax` passes over NaN.
    error = std::fmax(error, std::abs(((scale[0] + scale[3]) / 2) - 1) +
                                 std::hypot((scale[0] - scale[3]) / 2, scale[1]));
  }
  return error;
}

void say_lengths(const Arguments& arguments, const CoordinateSystem& system, double error) {
  say_unknown_parts(arguments, system);
  const std::string unit = system.unit.name.empty() ? "the map's unit" : system.unit.name;
  if (error > tolerated_scale_error) {
    say(arguments, "the projection's scale is up to ", rounded(100 * error),
        "% off; lengths are on the ground, in ", unit);
  } else if (system.kind == CoordinateSystem::Kind::lengths) {
    say(arguments, "lengths are in ", unit, system.name.empty() ? "" : ", on " + system.name);
  }
}

}  // namespace cli
