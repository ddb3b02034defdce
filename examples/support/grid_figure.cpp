#include <eikonal/grid/interpolate.hpp>

#include "support/figure.hpp"

#include <algorithm>
#include <cmath>

namespace pictures {

Figure grid_figure(const eikonal::Grid<double>& grid, const Eigen::VectorXd& values,
                   const Eigen::VectorXd& contours, const Style& style,
                   const Eigen::VectorXd& light, const Backdrop& backdrop) {
  const Eigen::VectorXd first = grid.position(0);
  const Eigen::Array2d extent = (grid.position(grid.size() - 1) - first).array().max(1e-300);
  const Eigen::Array2d scale = Eigen::Array2d(style.stretch, 1) *
                               std::min(760 / (style.stretch * extent[0]), 1200 / extent[1]);
  const Eigen::Array2<Index> size = (scale * extent).round().cast<Index>().max(1) + 1;

  // Where each pixel lies, in nodes, and the node nearest to it.
  const eikonal::Grid<double> nodes{grid.shape};
  const auto fraction = [&](Index pixel, Index k) {
    return static_cast<double>(pixel * (grid.shape[static_cast<std::size_t>(k)] - 1)) /
           static_cast<double>(std::max<Index>(size[k] - 1, 1));
  };
  eikonal::Matrix<double> places(size.prod(), 2);
  Eigen::ArrayX<Index> nearest(size.prod());
  for (Index i = 0; i < places.rows(); ++i) {
    const Index row = style.is_upright ? size[0] - 1 - (i / size[1]) : i / size[1];
    places.row(i) << fraction(row, 0), fraction(i % size[1], 1);
    nearest[i] = (std::lround(places(i, 0)) * grid.shape[1]) + std::lround(places(i, 1));
  }
  const auto resample = [&](const Eigen::VectorXd& field, bool smooth) -> Eigen::ArrayXXd {
    if (field.size() == 0) {
      return Eigen::ArrayXXd::Ones(size[1], size[0]);
    }
    Eigen::VectorXd pixels = field(nearest);
    if (smooth) {  // An obstacle keeps its whole voxel.
      pixels = pixels.array().isFinite().select(eikonal::interpolate(nodes, field, places), pixels);
    }
    return pixels.reshaped(size[1], size[0]);
  };
  const Eigen::Matrix2d projection{{0, scale[1]}, {style.is_upright ? -scale[0] : scale[0], 0}};
  const Eigen::Vector2d top_left(first[0] + (style.is_upright ? extent[0] : 0), first[1]);
  return {{.values = resample(values, !style.classes),
           .contours = resample(contours, true),
           .light = resample(light, true),
           .projection = projection,
           .origin = 0.5 - (projection * top_left).array(),
           .backdrop =
               backdrop.values.size() > 0 ? resample(backdrop.values, false) : Eigen::ArrayXXd(),
           .backdrop_label = backdrop.label},
          style};
}

}  // namespace pictures
