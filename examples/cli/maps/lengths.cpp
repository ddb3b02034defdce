#include "cli/maps/lengths.hpp"

#include "cli/maps/geodesy.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace cli {
namespace {

/// In cells: a grid that misses a whole turn by less than this closes.
constexpr double closing_slack = 0.1;

EastAxis east_axis(const ek::Grid<double>& grid, std::size_t axis, double turn) {
  const double period = turn / grid.spacing[axis];
  const double surplus = static_cast<double>(grid.shape[axis]) - period;
  if (surplus > closing_slack && std::abs(period - std::round(period)) > closing_slack) {
    refuse("the longitudes go round the globe more than once, in steps that do not divide it");
  }
  return {axis, turn, surplus > -closing_slack ? std::lround(period) : 0};
}

/// Which axes of a grid in degrees are the latitude, the longitude and the radius; −1 for none.
std::array<Index, 3> spherical_axes(const Raster& raster) {
  const Index m = raster.grid.dimension();
  std::array<Index, 3> axes{-1, -1, -1};
  for (Index axis = m; const std::string& name : raster.names) {
    --axis;
    axes[0] = is_latitude(name) ? axis : axes[0];
    axes[1] = is_longitude(name) ? axis : axes[1];
    axes[2] = without_unit(name) == "radius" ? axis : axes[2];
  }
  // If no name identifies them, the last two axes are the latitude and the longitude.
  if (axes[0] < 0 && axes[1] < 0) {
    axes = {m - 2, m - 1, axes[2]};
  } else if (m == 2 && axes[2] < 0 && raster.system.is_angular()) {
    axes[0] = axes[0] < 0 ? 1 - axes[1] : axes[0];
    axes[1] = 1 - axes[0];
  }
  std::vector<Index> used;
  std::ranges::copy_if(axes, std::back_inserter(used), [&](Index k) { return k >= 0; });
  std::ranges::sort(used);
  if (std::ssize(used) != m || std::ranges::adjacent_find(used) != used.end()) {
    refuse("a grid in degrees has a latitude, a longitude or both, and perhaps a column named ",
           "radius", raster.is_array() ? "" : ", but this one has " + joined(raster.names));
  }
  return axes;
}

MapLengths on_globe(const Arguments& arguments, const Raster& raster) {
  const Index m = raster.grid.dimension();
  std::array<Index, 3> axes = spherical_axes(raster);
  const bool has_latitude = axes[0] >= 0;
  const bool has_radius = axes[2] >= 0;
  const double unit = raster.system.is_angular() ? raster.system.unit.size : 1;
  MapLengths lengths{.unit = has_radius ? Unit() : Unit{"meters"}};
  if (axes[1] >= 0) {
    lengths.east = east_axis(raster.grid, static_cast<std::size_t>(axes[1]), 360 / unit);
  }

  // An angle that the grid lacks becomes an axis of one node, at 0.
  ek::Grid<double> whole{raster.grid.shape, raster.grid.spacing, raster.grid.origin};
  Eigen::VectorXd units = raster.to_grid(Eigen::VectorXd::Ones(m));
  for (Index& axis : std::span(axes).first(2)) {
    if (axis >= 0) {
      *(whole.spacing.begin() + axis) *= unit;
      *(whole.origin.begin() + axis) *= unit;
      units[axis] *= unit;
    } else {
      axis = whole.dimension();
      whole.shape.push_back(1);
      whole.spacing.push_back(1);
      whole.origin.push_back(0);
    }
  }
  const double radius = (raster.system.is_angular() ? raster.system.sphere() : Ellipsoid()).radius;
  const ek::Matrix<double> metric = ek::globe_metric(whole, {axes[0], axes[1], radius});
  lengths.scales.setZero(metric.rows(), m * m);
  for (Index k = 0; k < m; ++k) {
    lengths.scales.col(k * (m + 1)) =
        units[k] * metric.col(k * (whole.dimension() + 1)).cwiseSqrt();
  }
  const bool is_other_body = !has_radius && radius != Ellipsoid().radius;
  say(arguments, "positions are in ", unit == 1 ? "degrees" : raster.system.unit.name,
      has_latitude ? "" : " on the equator", "; lengths are on ",
      is_other_body ? concat("a globe of radius ", exact(radius)) : "the globe", ", in ",
      has_radius ? "the unit of the radius" : "meters",
      lengths.east && lengths.east->period > 0 ? ", and longitudes wrap around" : "");
  return lengths;
}

/// On a cylindrical projection, x is a longitude in another unit.
std::optional<EastAxis> east_on_cylinder(const Raster& raster, const MapFrame& frame) {
  const Eigen::Array2d last = raster.shown(raster.grid.size() - 1);
  const ek::Matrix<double> angles = raster.system.to_degrees(
      ek::Matrix<double>{{frame.first.x(), frame.first.y()},
                         {frame.first.x() + frame.step.x(), frame.first.y()},
                         {frame.first.x(), last.y()},
                         {frame.first.x() + frame.step.x(), last.y()}});
  const double step = std::abs(std::remainder(angles(1, 0) - angles(0, 0), 360));
  const bool is_cylinder = (angles.topRows(2) - angles.bottomRows(2)).col(0).isZero(1e-9 * step) &&
                           std::abs(angles(1, 1) - angles(0, 1)) < 1e-9 * step;
  const double period = 360 / step;
  if (!is_cylinder || std::abs(period - std::round(period)) > closing_slack) {
    return std::nullopt;
  }
  return east_axis(raster.grid, 1, period * raster.grid.spacing[1]);
}

/// Lengths are in the first unit that the names of a table's coordinates state.
MapLengths in_named_units(const Arguments& arguments, const Raster& raster) {
  Unit common;
  Eigen::VectorXd sizes = Eigen::VectorXd::Ones(raster.grid.dimension());
  for (Index k = 0; const std::string& name : raster.names) {
    if (const auto unit = length_unit(unit_in_name(name))) {
      common = common.name.empty() ? *unit : common;
      sizes[k] = unit->size / common.size;
    }
    ++k;
  }
  if (!common.name.empty()) {
    say(arguments, "lengths are in ", common.name);
  }
  const Eigen::MatrixXd scale = raster.to_grid(sizes).asDiagonal();
  return {scale.reshaped().transpose(), common};
}

/// Whether a map with no system has the small cells and the extent of one in degrees.
bool looks_like_degrees(const Raster& raster) {
  const Eigen::Array2d reach =
      raster.shown(0).cwiseAbs().cwiseMax(raster.shown(raster.grid.size() - 1).cwiseAbs());
  return raster.system.kind == CoordinateSystem::Kind::unknown && raster.system.text.empty() &&
         std::ranges::max(raster.grid.spacing) < 0.1 && reach.x() <= 360 && reach.y() <= 90;
}

}  // namespace

MapLengths measure(const Arguments& arguments, const Raster& raster) {
  if (arguments.degrees || (!raster.is_array() && raster.system.is_angular()) ||
      std::ranges::any_of(raster.names, is_longitude) ||
      std::ranges::any_of(raster.names, is_latitude)) {
    return on_globe(arguments, raster);
  }
  if (raster.is_array() || !raster.frame) {
    return in_named_units(arguments, raster);
  }
  const Eigen::MatrixXd signs =
      raster.to_grid(Eigen::VectorXd::Ones(raster.grid.dimension())).asDiagonal();
  MapLengths lengths{signs.reshaped().transpose()};
  if (looks_like_degrees(raster)) {
    say(arguments, "the map looks like degrees, but is taken as flat; for meters give --degrees");
  }
  lengths.unit = raster.system.unit;
  const double error =
      scale_error(raster.system, raster.shown(0), raster.shown(raster.grid.size() - 1));
  say_lengths(arguments, raster.system, error);
  if (error > tolerated_scale_error) {
    lengths.scales = ground_scales(raster.system, raster.positions()).rowwise().reverse() *
                     signs.diagonal().replicate(2, 1).asDiagonal();
  }
  if (raster.system.to_degrees) {
    lengths.east = east_on_cylinder(raster, *raster.frame);
  }
  if (lengths.east && lengths.east->period > 0) {
    say(arguments, "the map goes round the globe, and wraps around");
  }
  return lengths;
}

}  // namespace cli
