#pragma once

#include <eikonal/grid/grid.hpp>

#include "cli/maps/coordinate_system.hpp"

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace cli {

/// In cells: a position this near to the edge of a grid is on it.
inline constexpr double position_rounding = 1e-6;

/// Where the cells of a map lie. Each pair is x and y.
struct MapFrame {
  /// The center of the first cell, and the signed steps along a row and to the next row.
  Eigen::Array2d first;
  Eigen::Array2d step;
};

/// Cells as GIS programs expect them: rows run east, and follow each other to the south.
struct NorthUpMap {
  /// They hold `no_data` where there is no value.
  ek::Matrix<double> cells;
  double no_data;
  MapFrame frame;
};

/// Values on a grid, from any format.
///
/// The user's coordinates on an array are those of the grid. On a map or a table of positions they
/// are x, y and z, which the grid has in reverse order, and with `signs`.
struct Raster {
  ek::Grid<double> grid{};
  /// NaN where there is no data.
  Eigen::VectorXd values{};
  /// Whether the format can mark missing data.
  bool may_lack_data = false;
  /// Whether the file calls its values costs, and not speeds.
  bool holds_costs = false;
  /// The unit of the values, as the file spells it.
  std::string unit{};
  /// The names of the user's coordinates; empty for an array.
  Words names{};
  Eigen::ArrayXd signs{};
  /// For a table of positions, the node of each row.
  std::vector<Index> rows{};
  std::optional<MapFrame> frame{};
  CoordinateSystem system{};

  [[nodiscard]] bool is_array() const { return names.empty(); }

  [[nodiscard]] Eigen::VectorXd to_grid(const Eigen::VectorXd& position) const {
    return is_array() ? position : Eigen::VectorXd((signs * position.array()).reverse());
  }
  [[nodiscard]] Eigen::VectorXd to_user(const Eigen::VectorXd& position) const {
    return is_array() ? position : Eigen::VectorXd((signs * position.array().reverse()) + 0.0);
  }

  /// The user's position of a node, to be shown.
  [[nodiscard]] Eigen::VectorXd shown(Index node) const {
    return to_user(grid.position(node)).unaryExpr(&tidied);
  }

  /// The user's positions of all nodes, one a row.
  [[nodiscard]] ek::Matrix<double> positions() const;

  /// A field on this grid, with each axis flipped if necessary so that the user's coordinate rises.
  [[nodiscard]] Raster with_rising_axes(const Eigen::VectorXd& field) const;

  /// A field on a 2-D grid, as a north-up map. Values that are not finite become no data.
  [[nodiscard]] NorthUpMap north_up(const Eigen::VectorXd& field) const;
  /// The user's positions, one a row, as x and y on that map.
  [[nodiscard]] ek::Matrix<double> on_map(const ek::Matrix<double>& positions) const;
};

/// A map of `rows` × `columns` cells.
Raster map_raster(Index rows, Index columns, Eigen::VectorXd values, const MapFrame& frame,
                  CoordinateSystem system);

/// Maps each node of the shape `from` to one of the shape `to`. `line(axis, k)` maps the indices.
template <class Line>
std::vector<Index> node_map(const std::vector<Index>& from, const std::vector<Index>& to,
                            const Line& line) {
  std::vector<Index> nodes{0};
  for (std::size_t axis = 0; axis < from.size(); ++axis) {
    std::vector<Index> longer;
    for (const Index node : nodes) {
      for (Index k = 0; k < from[axis]; ++k) {
        longer.push_back((node * to[axis]) + line(axis, k));
      }
    }
    nodes = std::move(longer);
  }
  return nodes;
}

}  // namespace cli
