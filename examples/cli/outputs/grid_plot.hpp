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

}  // namespace cli
