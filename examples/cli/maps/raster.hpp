#pragma once

#include <eikonal/grid/grid.hpp>
#include <eikonal/io/input_file.hpp>

#include "cli/outputs/output.hpp"

#include <optional>
#include <string>
#include <vector>

namespace cli {

inline constexpr double no_data_mark = -9999;

/// Where the cells of a map lie. Each pair is x and y.
struct MapFrame {
  /// The center of the first cell, and the signed steps along a row and to the next row.
  Eigen::Array2d first;
  Eigen::Array2d step;
  /// As WKT, if it is known.
  std::string projection{};
};

/// Values on a grid, from any format.
///
/// The user's coordinates on an array are those of the grid. On a map or a table of positions they
/// are x, y and z, which the grid has in reverse order, and with `signs`.
struct Raster {
  ek::Grid<double> grid{};
  /// NaN where there is no data.
  Eigen::VectorXd values{};
  /// Whether the format can say that there is none.
  bool may_lack_data = false;
  /// Whether the file calls them costs.
  bool holds_costs = false;
  /// Empty for an array.
  Words names{};
  Eigen::ArrayXd signs{};
  /// For a table of positions, the node of each row.
  std::vector<Index> rows{};
  std::optional<MapFrame> frame{};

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

  [[nodiscard]] bool is_in_degrees() const;
  /// Whether a map with no projection has the small cells and the extent of one in degrees.
  [[nodiscard]] bool looks_like_degrees() const;

  /// A field on this grid, with each axis turned so that its coordinate is the user's.
  [[nodiscard]] Raster with_rising_axes(const Eigen::VectorXd& field) const;
};

/// A map of `rows` × `columns` cells.
Raster map_raster(Index rows, Index columns, Eigen::VectorXd values, const MapFrame& frame);

/// The table flags apply if it `is_input`, and not a file beside that.
Raster read_raster(const Arguments& arguments, ek::InputFile file, bool is_input);

/// The formats that a field on a grid may take, with those of GDAL that the flags ask for.
std::string raster_formats(const Arguments& arguments);

/// As ESRI ASCII, or through GDAL. Values that are negative or not finite are no data.
void save_map(const Arguments& arguments, const Output& output, const Raster& raster,
              const Eigen::VectorXd& values);

}  // namespace cli
