#pragma once

#include "cli/inputs/medium.hpp"
#include "support/figure.hpp"

#include <vector>

namespace cli {

/// Isolines of the `times` over the medium, in the plane of the grid's first and last axes that
/// passes through a `node`. `marks` and `curves` have the user's positions, one a row.
pictures::Figure grid_plot(const Raster& raster, const Words& names, const GridMedium& medium,
                           const Eigen::VectorXd& times, Index node,
                           const ek::Matrix<double>& marks,
                           const std::vector<ek::Matrix<double>>& curves);

/// A curve of the user's positions, cut where it leaves a periodic axis of the `solved` grid, with
/// each piece moved back onto the grid.
std::vector<ek::Matrix<double>> pieces_on_grid(const Raster& raster, const ek::Grid<double>& solved,
                                               const ek::Matrix<double>& curve);

}  // namespace cli
