#include "cli/outputs/grid_plot.hpp"

#include <algorithm>
#include <array>

namespace cli {
namespace {

/// Shades a plane of heights with light from the upper left, scaled by its mean slope.
Eigen::VectorXd hill_shade(const ek::Grid<double>& plane, const Eigen::VectorXd& heights,
                           bool is_upright) {
  const Index rows = plane.shape[0] - 1;
  const Index columns = plane.shape[1] - 1;
  const auto z = ek::Matrix<double>::Map(heights.data(), rows + 1, columns + 1).array();
  ek::Matrix<double> facing = ek::Matrix<double>::Zero(rows + 1, columns + 1);
  facing.leftCols(columns).array() += z.rightCols(columns) - z.leftCols(columns);
  facing.topRows(rows).array() += (is_upright ? -1 : 1) * (z.bottomRows(rows) - z.topRows(rows));
  facing = facing.array().isFinite().select(facing, 0);
  const double usual = std::max(facing.cwiseAbs().mean(), 1e-300);
  return (0.9 + (0.18 * (facing.array() / (2 * usual)).tanh())).reshaped<Eigen::RowMajor>();
}

/// Speeds where they vary, and else any heights. Obstacles are infinite.
pictures::Backdrop backdrop_of(const Eigen::ArrayXd& costs, const Eigen::VectorXd& heights) {
  const Eigen::ArrayX<bool> is_open = costs.isFinite();
  const double least = (costs > 0).select(costs, HUGE_VAL).minCoeff();
  const double most = is_open.select(costs, 0).maxCoeff();
  if (most <= least) {
    return heights.size() > 0 ? pictures::Backdrop{is_open.select(heights, HUGE_VAL), "height"}
                              : pictures::Backdrop();
  }
  const Eigen::ArrayXd speeds = costs.max(least).inverse();
  constexpr double wide_range = 20;  // Beyond it, even grays would not tell slow cells apart.
  if (most > wide_range * least) {
    return {is_open.select(speeds.log10(), HUGE_VAL), "log10 speed"};
  }
  return {is_open.select(speeds, HUGE_VAL), "speed"};
}

}  // namespace

std::vector<ek::Matrix<double>> pieces_on_grid(const Raster& raster, const ek::Grid<double>& solved,
                                               const ek::Matrix<double>& curve) {
  const auto turns_at = [&](Index k) -> Eigen::RowVectorXd {
    Eigen::VectorXd turns = raster.to_grid(curve.row(k));
    for (std::size_t axis = 0; double& coordinate : turns) {
      const double period = static_cast<double>(solved.shape[axis]) * solved.spacing[axis];
      const double from_rim = coordinate - solved.origin[axis] + (solved.spacing[axis] / 2);
      coordinate = solved.periodic[axis++] ? period * std::floor(from_rim / period) : 0;
    }
    return raster.to_user(turns);
  };
  std::vector<ek::Matrix<double>> pieces;
  for (Index first = 0, end = 0; first < curve.rows(); first = end) {
    const Eigen::RowVectorXd turns = turns_at(first);
    while (end < curve.rows() && turns_at(end) == turns) {
      ++end;
    }
    // The step across the edge belongs to both pieces.
    pieces.emplace_back(
        curve(Eigen::seq(std::max<Index>(first - 1, 0), std::min(end, curve.rows() - 1)),
              Eigen::indexing::all)
            .rowwise() -
        turns);
  }
  return pieces;
}

pictures::Figure grid_plot(const Raster& raster, const Words& names, const GridMedium& medium,
                           const Eigen::VectorXd& times, Index node,
                           const ek::Matrix<double>& marks,
                           const std::vector<ek::Matrix<double>>& curves) {
  const ek::Grid<double> whole = raster.with_rising_axes(times).grid;
  const ek::Grid<double> plane{{whole.shape.front(), whole.shape.back()},
                               {whole.spacing.front(), whole.spacing.back()},
                               {whole.origin.front(), whole.origin.back()}};
  const Index stride = whole.size() / plane.shape[0];
  const auto slice = [&](const Eigen::VectorXd& field) -> Eigen::VectorXd {
    if (field.size() == 0) {
      return {};
    }
    return raster.with_rising_axes(field)
        .values.reshaped(stride, plane.shape[0])
        .middleRows(node % stride / plane.shape[1] * plane.shape[1], plane.shape[1])
        .reshaped();
  };

  // True to scale, unless that leaves a sliver.
  constexpr double thinnest = 5;
  const Index last = whole.dimension() - 1;
  const double aspect = (static_cast<double>(plane.shape[0]) * plane.spacing[0]) /
                        (static_cast<double>(plane.shape[1]) * plane.spacing[1]);
  const double stretch = std::clamp(aspect * medium.axis_lengths[0] / medium.axis_lengths[last],
                                    1 / thinnest, thinnest) /
                         aspect;

  const auto shown =
      raster.is_array() ? std::array<Index, 2>{0, last} : std::array<Index, 2>{last, 0};
  const std::string& vertical = *(names.begin() + shown[0]);
  const bool is_upright = raster.is_array() ? raster.system.is_angular() && !raster.frame
                                            : without_unit(vertical) != "depth";
  const Eigen::VectorXd values = slice(times);
  const Eigen::VectorXd heights = slice(medium.heights);
  auto figure = pictures::grid_figure(
      plane, values, values,
      {.label = "travel time",
       .axes = {vertical, *(names.begin() + shown[1])},
       .is_upright = is_upright,
       .stretch = stretch},
      heights.size() > 0 ? hill_shade(plane, heights, is_upright) : Eigen::VectorXd(),
      backdrop_of(slice(medium.problem.potential.values()), heights));
  for (const ek::Matrix<double>& curve : curves) {
    figure.curve(curve(Eigen::indexing::all, shown));
  }
  figure.marks(marks(Eigen::indexing::all, shown));
  return figure;
}

}  // namespace cli
