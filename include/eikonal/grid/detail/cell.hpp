#pragma once

#include <eikonal/grid/detail/neighbors.hpp>
#include <eikonal/grid/detail/places.hpp>

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Calls `visit(node, weight)` for the corners of the cell around `place` whose multilinear weight
/// is positive.
template <class Visitor>
void for_each_corner(const std::vector<Axis>& axes, const Eigen::VectorXd& place,
                     const Visitor& visit, Index k = 0, Index node = 0, double weight = 1) {
  if (k == place.size()) {
    visit(node, weight);
    return;
  }
  const Axis& axis = axes[static_cast<std::size_t>(k)];
  const double fraction = place[k] - std::floor(place[k]);
  for (const Index side : {0, 1}) {
    if (const double share = side == 0 ? 1 - fraction : fraction; share > 0) {
      const Index index = axis.shifted(static_cast<Index>(std::floor(place[k])), side);
      for_each_corner(axes, place, visit, k + 1, node + (index * axis.stride), weight * share);
    }
  }
}

/// A corner of a cell, with its multilinear weight.
struct CellCorner {
  Index node;
  double weight;
};

/// The corners of the cell around `place` that are on its side of any wall: the nearest for which
/// `is_open(node)` holds, which comes first, and those joined to it by open edges of the cell.
template <class IsOpen>
std::vector<CellCorner> open_corners(const std::vector<Axis>& axes, const Eigen::VectorXd& place,
                                     const IsOpen& is_open, bool are_all_joined = false) {
  const Index nearest = node_near(axes, place);
  std::vector<CellCorner> corners;
  bool walled = false;
  for_each_corner(axes, place, [&](Index node, double weight) {
    walled = walled || !is_open(node);
    if (is_open(node)) {
      corners.push_back({node, weight});
      if (node == nearest || (weight > corners[0].weight && corners[0].node != nearest)) {
        std::swap(corners.front(), corners.back());
      }
    }
  });
  if (walled && !are_all_joined && !corners.empty()) {
    std::size_t joined = 1;
    for (std::size_t i = 0; i < joined; ++i) {
      for_each_neighbor(axes, corners[i].node, [&](Index v) {
        for (std::size_t j = joined; j < corners.size(); ++j) {
          if (corners[j].node == v) {
            std::swap(corners[j], corners[joined++]);
          }
        }
      });
    }
    corners.resize(joined);
  }
  return corners;
}

}  // namespace eikonal::detail
