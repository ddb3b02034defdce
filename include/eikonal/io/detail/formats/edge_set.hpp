#pragma once

#include <eikonal/core/types.hpp>

#include <Eigen/SparseCore>

#include <algorithm>
#include <string_view>
#include <vector>

namespace eikonal::detail {

/// The most nodes that a file of this size may declare. Even nodes without edges take memory.
inline Index most_nodes_in(std::string_view text) {
  return std::min(max_nodes, (Index{1} << 24) + (16 * std::ssize(text)));
}

/// Edges in any order. Of repeats, the shortest counts.
class EdgeSet {
 public:
  void add(Index from, Index to, double length) {
    edges_.emplace_back(static_cast<int>(from), static_cast<int>(to), length);
  }

  [[nodiscard]] Eigen::SparseMatrix<double> lengths(Index nodes) const {
    Eigen::SparseMatrix<double> matrix(nodes, nodes);
    matrix.setFromTriplets(edges_.begin(), edges_.end(),
                           [](double a, double b) { return std::min(a, b); });
    return matrix;
  }

 private:
  std::vector<Eigen::Triplet<double>> edges_;
};

}  // namespace eikonal::detail
