#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace eikonal {

/// A box with its sides along the axes.
template <Real Value = double>
struct Box {
  using Scalar = Value;  ///< The type of the points that are sampled from it.
  Position lower{};      ///< The corner with the least coordinates.
  Position upper{};      ///< The corner with the greatest.
};

/// The points within a radius of a center.
template <Real Value = double>
struct Ball {
  using Scalar = Value;  ///< The type of the points that are sampled from it.
  Position center{};     ///< Its size is the dimension.
  double radius = 1;     ///< It must be positive.
};

/// The points between two spheres.
template <Real Value = double>
struct Annulus {
  using Scalar = Value;       ///< The type of the points that are sampled from it.
  Position center{};          ///< Its size is the dimension.
  double inner_radius = 0.5;  ///< The radius of the hole, which must be positive.
  double outer_radius = 1;    ///< It must be greater than the inner one.
};

/// A flat torus: the box from 0 to the periods, with opposite faces joined. It has no boundary.
template <Real Value = double>
struct Torus {
  using Scalar = Value;           ///< The type of the points that are sampled from it.
  std::vector<double> periods{};  ///< One positive length for each axis.
};

namespace detail {

inline double log_volume(const Box<double>& box) {
  double sum = 0;
  for (Index k = 0; k < box.lower.size(); ++k) {
    sum += std::log(box.upper[k] - box.lower[k]);
  }
  return sum;
}

/// Negative inside.
inline double box_distance(const Box<double>& box, const Eigen::VectorXd& x) {
  double outside = 0;
  double deepest = -infinity<double>;
  for (Index k = 0; k < x.size(); ++k) {
    const double beyond = std::max(box.lower[k] - x[k], x[k] - box.upper[k]);
    outside += beyond > 0 ? beyond * beyond : 0;
    deepest = std::max(deepest, beyond);
  }
  return deepest > 0 ? std::sqrt(outside) : deepest;
}

inline double widest_side(const Box<double>& box) {
  double widest = 0;
  for (Index k = 0; k < box.lower.size(); ++k) {
    widest = std::max(widest, box.upper[k] - box.lower[k]);
  }
  return widest;
}

inline double log_unit_ball_volume(Index dimension) {
  double result = dimension % 2 == 1 ? std::numbers::ln2 : 0;
  for (Index m = dimension; m > 1; m -= 2) {
    result += std::log(2 * std::numbers::pi / static_cast<double>(m));
  }
  return result;
}

}  // namespace detail

}  // namespace eikonal
