#pragma once

#include "support/canvas.hpp"

#include <eikonal/core/numbers.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/io/color_map.hpp>
#include <eikonal/mesh/faces.hpp>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace pictures {

/// What a figure shows, pixel by pixel: arrays of one size, indexed by (x, y).
struct Raster {
  /// Sets the color. NaN is background, and +∞ is gray.
  Eigen::ArrayXXd values;
  /// The field whose isolines are drawn.
  Eigen::ArrayXXd contours;
  /// Multiplies the color.
  Eigen::ArrayXXd light;
  /// Takes a point of the domain to its pixel: `projection * point + origin`.
  Eigen::Matrix2Xd projection;
  Position origin;
  /// Whether a point of the domain lies behind what is drawn.
  std::function<bool(const Eigen::VectorXd&)> is_hidden{};
  /// If given, it is drawn in grays, and only the isolines have the colors of the values.
  Eigen::ArrayXXd backdrop{};
  std::string backdrop_label{};
};

/// A field on a grid that lies under the isolines of another. It is +∞ at obstacles.
struct Backdrop {
  Eigen::VectorXd values{};
  std::string label{};
};

/// How values become colors.
struct Style {
  /// Stands over the color bar.
  std::string label{};
  /// The values are classes, numbered from 0: they get distinct colors, and no bar or isolines.
  bool classes = false;
  /// The names of the classes.
  std::vector<std::string> legend{};
  /// The names of a flat domain's two coordinates, if it is to have axes.
  std::vector<std::string> axes{};
  /// For a grid: whether axis 0 runs up.
  bool is_upright = false;
  /// For a grid: how long a unit of axis 0 is drawn, against one of axis 1.
  double stretch = 1;
};

/// A colored field with isolines and a labeled color bar, to which marks can be added.
class Figure {
 public:
  Figure(const Raster& raster, const Style& style);

  /// Marks points of the domain, one a row, unless they are so many that they would hide it.
  void marks(const eikonal::Matrix<double>& points);

  /// Draws a curve through points of the domain, one a row. Hidden parts are faint.
  void curve(const eikonal::Matrix<double>& points);

  /// Writes words that start at a point of the domain.
  void text(const eikonal::Position& point, const std::string& words) {
    canvas_.text(position(point), words, 17);
  }

  void save(const std::filesystem::path& path) const { canvas_.save_png(path); }

 private:
  [[nodiscard]] Position position(const Eigen::VectorXd& point) const;
  /// `paint` gives the color of a value.
  using Paint = std::function<Color(double)>;
  void draw_isolines(const Eigen::ArrayXXd& field, const Paint& paint, double width,
                     double opacity);
  void draw_bar(Index left, Index height, const eikonal::ColorMap& range, const Paint& paint,
                const std::string& label);
  void draw_legend(const Raster& raster, const std::vector<std::string>& names);
  void draw_axis(const Raster& raster, Index direction, const std::vector<std::string>& names);

  /// The pixel of the canvas at the raster's top left corner.
  Eigen::Array2<Index> corner_;
  Canvas canvas_;
  Eigen::Matrix2Xd projection_;
  Position origin_;
  std::function<bool(const Eigen::VectorXd&)> is_hidden_;
};

/// Values on points. Beyond two dimensions the cloud is a shaded solid, seen from its broadest
/// side and from that of the first source.
Figure point_figure(const eikonal::Matrix<double>& points, const Eigen::VectorXd& values,
                    const std::vector<Index>& sources, const Style& style);

/// As `point_figure`, with any faces drawn: those of two corners as lines. The sources are
/// positions, one a row.
Figure surface_figure(const eikonal::Matrix<double>& points, const eikonal::Faces& faces,
                      const Eigen::VectorXd& values, const eikonal::Matrix<double>& sources,
                      const Style& style);

/// Values on a two-dimensional grid, drawn as an image: axis 0 runs down. `light`, if given,
/// multiplies the colors.
Figure grid_figure(const eikonal::Grid<double>& grid, const Eigen::VectorXd& values,
                   const Eigen::VectorXd& contours, const Style& style,
                   const Eigen::VectorXd& light = {}, const Backdrop& backdrop = {});

}  // namespace pictures
