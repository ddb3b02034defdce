#include "cli/inputs/grid_places.hpp"

#include <eikonal/grid/interpolate.hpp>
#include <eikonal/grid/nearest_place.hpp>

#include "cli/inputs/rasters.hpp"

namespace cli {
namespace {

/// The position fitted to the grid, or none if it is outside. A map reaches half a cell beyond its
/// outer nodes.
std::optional<Eigen::VectorXd> inside(const Raster& raster, const std::optional<EastAxis>& east,
                                      const Eigen::VectorXd& given) {
  const ek::Grid<double>& grid = raster.grid;
  const double margin = raster.frame && !raster.is_array() ? 0.501 : 0;
  // A cell that is centered on a pole does not reach beyond the pole.
  if (margin > 0 && raster.system.is_angular() &&
      std::abs(given.y() * raster.system.unit.size) > 90 + position_rounding) {
    return std::nullopt;
  }
  Eigen::VectorXd position = raster.to_grid(given);
  for (std::size_t axis = 0; double& coordinate : position) {
    const double first = grid.origin[axis];
    const double last = first + (static_cast<double>(grid.shape[axis] - 1) * grid.spacing[axis]);
    const bool is_east = east && east->axis == axis;
    if (is_east && (coordinate < first || coordinate > last)) {
      coordinate -= east->turn * std::round((coordinate - ((first + last) / 2)) / east->turn);
    }
    if (const bool wraps = grid.periodic[axis] || (is_east && east->period > 0); !wraps) {
      const double nearest = std::clamp(coordinate, first, last);
      const double beyond = std::abs(coordinate - nearest) / grid.spacing[axis];
      if (beyond > margin + position_rounding) {
        return std::nullopt;
      }
      coordinate = beyond > 2 * position_rounding && margin > 0 ? coordinate : nearest;
    }
    ++axis;
  }
  return raster.to_user(position);
}

/// The value of a field at a place: at its first node, or else interpolated at its position.
double value_near(const Raster& raster, const Eigen::VectorXd& values, const Place& place) {
  return place.nodes.empty()
             ? ek::interpolate(
                   raster.grid, values,
                   ek::nearest_place(raster.grid, raster.to_grid(place.position)).position)
             : values[place.nodes[0]];
}

/// Leaves out the nodes at which a field is not finite, and says so.
void keep_finite(const Arguments& arguments, const Eigen::VectorXd& field, Place& source,
                 const char* there) {
  const std::size_t lost =
      std::erase_if(source.nodes, [&](Index u) { return !std::isfinite(field[u]); });
  if (lost > 0 && source.nodes.empty()) {
    refuse("source ", source.name, " is ", there);
  }
  if (lost > 0) {
    say(arguments, "the mask has ", counted(lost, "node"), " ", there,
        ", and no front starts there");
  }
}

}  // namespace

void fit_places(const Arguments& arguments, const Raster& raster, const GridMedium& medium,
                const std::string& role, Places& places) {
  const Eigen::VectorXd& costs = medium.problem.potential.values();
  for (Place& place : places) {
    if (role == "source") {
      keep_finite(arguments, costs, place, "inside an obstacle");
    }
    if (place.nodes.empty()) {
      const auto position = inside(raster, medium.east, place.position);
      if (!position) {
        const std::string order =
            raster.is_array() ? "that of the array's axes" : joined(raster.names);
        refuse(role, " ", place.name, " is outside the grid, whose corners are at ",
               spelled(raster.shown(0)), " and ", spelled(raster.shown(costs.size() - 1)),
               inside(raster, medium.east, place.position.reverse())
                   ? "; it would fit if swapped: the order is " + order
                   : "");
      }
      place.position = *position;
    }
    if (std::isinf(value_near(raster, costs, place))) {
      if (role == "source") {
        refuse("source ", place.name, " is inside an obstacle");
      }
      say(arguments, "receiver ", place.name,
          " lies where there is no data or no speed, so its time is inf");
    } else if (place.nodes.empty() &&
               std::isinf(
                   costs[ek::nearest_place(raster.grid, raster.to_grid(place.position)).node])) {
      say(arguments, role, " ", place.name,
          " lies in the cell of an obstacle, and is joined to the open cells beside it");
    }
  }
}

ek::Field<double> start_sources(const Arguments& arguments, const Raster& raster, Places& sources) {
  const std::optional<double> common = number_in(arguments.initial);
  if (common && !std::isfinite(*common)) {
    refuse("--initial is ", *common, "; it must be finite");
  }
  const Eigen::VectorXd given =
      common ? Eigen::VectorXd() : read_layer(arguments, raster, arguments.initial).values;
  const bool has_starts = !common || std::ranges::any_of(sources, [](const Place& each) {
    return each.start.has_value();
  });
  for (Place& source : sources) {
    if (!common && !source.start) {
      keep_finite(arguments, given, source, "where --initial has no value");
    }
    if (!source.start) {
      source.start = common ? *common : value_near(raster, given, source);
    }
    if (!std::isfinite(source.start.value_or(0))) {
      refuse("source ", source.name, " is where --initial has no value");
    }
    if (has_starts && source.nodes.size() == 1) {
      source.position = raster.to_user(raster.grid.position(source.nodes[0]));
      source.nodes.clear();
    }
  }
  return common ? ek::Field<double>(*common) : given.array().isFinite().select(given, 0);
}

ek::Matrix<double> on_grid(const Raster& raster, std::span<const Place> places) {
  ek::Matrix<double> positions(places.size(), raster.grid.dimension());
  for (Index k = 0; const Place& place : places) {
    positions.row(k++) =
        place.nodes.empty() ? raster.to_grid(place.position) : raster.grid.position(place.nodes[0]);
  }
  return positions;
}

}  // namespace cli
