#include "cli/maps/raster.hpp"

#include <utility>

namespace cli {
namespace {

/// The first row of an array is drawn at the top, so its y falls, unless that is a latitude.
MapFrame frame_of(const Raster& raster) {
  const Eigen::Array2d signs(1, raster.is_array() && !raster.system.is_angular() ? -1 : 1);
  const ek::Grid<double>& grid = raster.grid;
  return raster.frame.value_or(MapFrame{signs * Eigen::Array2d(grid.origin[1], grid.origin[0]),
                                        signs * Eigen::Array2d(grid.spacing[1], grid.spacing[0])});
}

bool has_latitude_first(const Raster& raster) {
  return degree_columns(raster.names).value_or(DegreeColumns()).north == 0;
}

}  // namespace

ek::Matrix<double> Raster::positions() const {
  ek::Matrix<double> result(grid.size(), grid.dimension());
  for (Index k = 0; k < grid.dimension(); ++k) {
    const Index axis = is_array() ? k : grid.dimension() - 1 - k;
    const double sign = is_array() ? 1 : signs[k];
    result.col(k) = grid.sample([&](const Eigen::VectorXd& x) { return sign * x[axis]; });
  }
  return result;
}

Raster Raster::with_rising_axes(const Eigen::VectorXd& field) const {
  Raster rising{grid, field};
  for (std::size_t axis = 0; frame && !is_array() && axis < 2; ++axis) {
    if (signs[axis == 0 ? 1 : 0] < 0) {
      auto cells = ek::Matrix<double>::Map(rising.values.data(), grid.shape[0], grid.shape[1]);
      axis == 0 ? cells.colwise().reverseInPlace() : cells.rowwise().reverseInPlace();
      rising.grid.origin[axis] =
          -grid.origin[axis] - (grid.spacing[axis] * static_cast<double>(grid.shape[axis] - 1));
    }
  }
  return rising;
}

NorthUpMap Raster::north_up(const Eigen::VectorXd& field) const {
  double no_data = -9999;
  while ((field.array().isFinite() && field.array() < no_data + 1).any() && no_data > -1e38) {
    no_data = (10 * no_data) - 9;
  }
  NorthUpMap map{field.array()
                     .isFinite()
                     .select(field, no_data)
                     .reshaped<Eigen::RowMajor>(grid.shape[0], grid.shape[1]),
                 no_data, frame_of(*this)};
  auto& [first, step] = map.frame;
  if (has_latitude_first(*this)) {
    map.cells.transposeInPlace();
    first.reverseInPlace();
    step.reverseInPlace();
  }
  if (step.x() < 0) {
    map.cells.rowwise().reverseInPlace();
    first.x() += static_cast<double>(map.cells.cols() - 1) * std::exchange(step.x(), -step.x());
  }
  if (step.y() > 0) {
    map.cells.colwise().reverseInPlace();
    first.y() += static_cast<double>(map.cells.rows() - 1) * std::exchange(step.y(), -step.y());
  }
  return map;
}

ek::Matrix<double> Raster::on_map(const ek::Matrix<double>& positions) const {
  if (!is_array()) {
    return has_latitude_first(*this) ? positions.rowwise().reverse().eval() : positions;
  }
  const auto [first, step] = frame_of(*this);
  ek::Matrix<double> result(positions.rows(), 2);
  for (Index k = 0; k < 2; ++k) {
    const auto axis = static_cast<std::size_t>(1 - k);
    result.col(k) = first[k] + ((positions.col(1 - k).array() - grid.origin[axis]) *
                                (step[k] / grid.spacing[axis]));
  }
  return result;
}

Raster map_raster(Index rows, Index columns, Eigen::VectorXd values, const MapFrame& frame,
                  CoordinateSystem system) {
  const Eigen::Array2d signs = frame.step.sign();
  return {.grid = {{rows, columns},
                   {std::abs(frame.step.y()), std::abs(frame.step.x())},
                   {signs.y() * frame.first.y(), signs.x() * frame.first.x()}},
          .values = std::move(values),
          .may_lack_data = true,
          .names = {"x", "y"},
          .signs = signs,
          .frame = frame,
          .system = std::move(system)};
}

}  // namespace cli
