#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace eikonal {

// The dimension of a shape is that of its vectors. `Scalar` is the type of points sampled from it.

template <Real Value = double>
struct Box {
  using Scalar = Value;
  Position lower{};
  Position upper{};
};

template <Real Value = double>
struct Ball {
  using Scalar = Value;
  Position center{};
  double radius = 1;
};

/// The points between two spheres.
template <Real Value = double>
struct Annulus {
  using Scalar = Value;
  Position center{};
  double inner_radius = 0.5;
  double outer_radius = 1;
};

/// A flat torus: the box from 0 to the periods, with opposite faces joined. It has no boundary.
template <Real Value = double>
struct Torus {
  using Scalar = Value;
  std::vector<double> periods{};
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
