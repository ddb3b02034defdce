#pragma once

#include "support/common.hpp"

namespace testing {

/// The time of a step v at speed 1 in a constant wind w: the root of ‖v − t w‖ = t.
inline double time_in_wind(const VectorXd& v, const VectorXd& w) {
  const double rest = 1 - w.squaredNorm();
  return (std::sqrt(std::pow(v.dot(w), 2) + (rest * v.squaredNorm())) - v.dot(w)) / rest;
}

inline double length_under(const MatrixXd& metric, const VectorXd& v) {
  return std::sqrt(v.dot(metric * v));
}

/// Of length 1, and along no axis or diagonal.
inline VectorXd oblique_direction(Index dimension) {
  return dimension == 2 ? numbers({0.8, 0.6}) : numbers({0.8, 0.48, 0.36});
}

/// The speed is `ratio` along that direction, and 1 across it.
inline MatrixXd oblique_metric(Index dimension, double ratio) {
  const VectorXd along = oblique_direction(dimension);
  return MatrixXd::Identity(dimension, dimension) +
         ((1 / (ratio * ratio)) - 1) * along * along.transpose();
}

/// The largest error over the largest value.
inline double share_of_error(const VectorXd& values, const VectorXd& exact) {
  return (values - exact).cwiseAbs().maxCoeff<Eigen::PropagateNaN>() / exact.maxCoeff();
}

/// A row of numbers at each node.
template <class Function>
MatrixXd sample_rows(const ek::Grid<double>& grid, const Function& function) {
  MatrixXd rows(grid.size(), function(grid.position(0)).size());
  for (Index u = 0; u < rows.rows(); ++u) {
    rows.row(u) = function(grid.position(u)).reshaped();
  }
  return rows;
}

}  // namespace testing
