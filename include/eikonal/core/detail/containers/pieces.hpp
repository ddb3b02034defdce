#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

namespace eikonal::detail {

/// The connected components of a graph whose edges are added one by one (union-find).
class Pieces {
 public:
  explicit Pieces(Index nodes) : roots_(nodes), sizes_(nodes, 1) {
    std::iota(roots_.begin(), roots_.end(), 0);
  }

  Node find(Index u) {
    while (roots_[u] != u) {
      u = roots_[u] = roots_[roots_[u]];
    }
    return static_cast<Node>(u);
  }

  /// Returns whether u and v were in different components.
  bool join(Index u, Index v) {
    Node greater = find(u);
    Node lesser = find(v);
    if (greater == lesser) {
      return false;
    }
    if (sizes_[greater] < sizes_[lesser]) {
      std::swap(greater, lesser);
    }
    roots_[lesser] = greater;
    sizes_[greater] += sizes_[lesser];
    return true;
  }

  Index size_of(Index u) { return sizes_[find(u)]; }
  [[nodiscard]] Index largest() const { return *std::max_element(sizes_.begin(), sizes_.end()); }

 private:
  Buffer<Node> roots_;
  Buffer<Node> sizes_;
};

}  // namespace eikonal::detail
