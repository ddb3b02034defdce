#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/grid/detail/axis.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

// A *position* is in the caller's units. A *place* is the same point in fractional indices.

namespace eikonal::detail {

template <class... Parts>
void require_dimension(const std::vector<Axis>& axes, Index coordinates, const Parts&... name) {
  if (coordinates != std::ssize(axes)) {
    refuse(name..., " has ", coordinates, " coordinates, but the grid has ", axes.size(), " axes");
  }
}

/// A position as fractional indices. The parts of its `name` are for messages.
template <class... Parts>
Eigen::VectorXd locate(const std::vector<Axis>& axes, const Eigen::VectorXd& position,
                       const Parts&... name) {
  require_dimension(axes, position.size(), name...);
  Eigen::VectorXd place(position.size());
  for (Index k = 0; const Axis& axis : axes) {
    place[k] = axis.locate(position[k]);
    if (std::isnan(place[k])) {
      refuse(name..., " is outside the grid: its coordinate ", k, " is ", position[k],
             "; it must be in [", axis.origin, ", ", axis.last_coordinate(), "]");
    }
    ++k;
  }
  return place;
}

/// The same for positions, one a row.
inline std::vector<Eigen::VectorXd> locate_all(const std::vector<Axis>& axes,
                                               const Matrix<double>& positions, EntryNames names) {
  std::vector<Eigen::VectorXd> places(static_cast<std::size_t>(positions.rows()));
  Eigen::VectorXd position(positions.cols());
  for (Index k = 0; Eigen::VectorXd & place : places) {
    std::copy_n(positions.data() + (k * position.size()), position.size(), position.data());
    place = locate(axes, position, names(k++));
  }
  return places;
}

inline Eigen::VectorXd place_of(const std::vector<Axis>& axes, Index node) {
  Eigen::VectorXd place(axes.size());
  for (Index k = 0; const Axis& axis : axes) {
    place[k++] = static_cast<double>(axis.index_of(node));
  }
  return place;
}

inline Eigen::VectorXd position_at(const std::vector<Axis>& axes, Eigen::VectorXd place) {
  for (Index k = 0; const Axis& axis : axes) {
    place[k] = axis.origin + (axis.spacing * place[k]);
    ++k;
  }
  return place;
}

inline Index node_near(const std::vector<Axis>& axes, const Eigen::VectorXd& place) {
  Index node = 0;
  for (Index k = 0; const Axis& axis : axes) {
    node += axis.stride * axis.shifted(0, std::lround(place[k++]));
  }
  return node;
}

/// `place`, moved by whole periods to lie as near to `other` as it can.
inline Eigen::VectorXd unwrapped(const std::vector<Axis>& axes, Eigen::VectorXd place,
                                 const Eigen::VectorXd& other) {
  for (Index k = 0; const Axis& axis : axes) {
    const double jump = place[k] - other[k];
    place[k++] -= std::round(jump - axis.shortest(jump));
  }
  return place;
}

}  // namespace eikonal::detail
