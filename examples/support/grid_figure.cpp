#include <eikonal/grid/interpolate.hpp>

#include "support/figure.hpp"

#include <algorithm>
#include <cmath>

namespace pictures {

Figure grid_figure(const eikonal::Grid<double>& grid, const Eigen::VectorXd& values,
                   const Eigen::VectorXd& contours, const Style& style,
                   const Eigen::VectorXd& light) {
  const auto axes = eikonal::detail::checked_axes(grid);
  const Eigen::VectorXd first = grid.position(0);
  const Eigen::Array2d extent = (grid.position(grid.size() - 1) - first).array().max(1e-300);
  const double scale = std::min(760 / extent[0], 1200 / extent[1]);
  const Eigen::Array2<Index> size = (scale * extent).round().cast<Index>().max(1) + 1;

  const auto resample = [&](const Eigen::VectorXd& field, bool smooth) {
    Eigen::ArrayXXd pixels = Eigen::ArrayXXd::Ones(size[1], size[0]);
    const auto fraction = [&](Index pixel, std::size_t k) {
      return static_cast<double>(pixel * (grid.shape[k] - 1)) /
             static_cast<double>(size[static_cast<Index>(k)] - 1);
    };
    Eigen::VectorXd place(2);
    for (Index y = 0; y < size[0] && field.size() > 0; ++y) {
      for (Index x = 0; x < size[1]; ++x) {
        place << fraction(y, 0), fraction(x, 1);
        pixels(x, y) = smooth ? eikonal::detail::interpolate_at(axes, field, place)
                              : field[eikonal::detail::node_near(axes, place)];
      }
    }
    return pixels;
  };
  const Eigen::Matrix2d projection{{0, scale}, {scale, 0}};
  return {{.values = resample(values, !style.classes),
           .contours = resample(contours, true),
           .light = resample(light, true),
           .projection = projection,
           .origin = 0.5 - (projection * first).array()},
          style};
}

}  // namespace pictures
