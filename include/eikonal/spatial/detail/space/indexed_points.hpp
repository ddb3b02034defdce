#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lazy.hpp>
#include <eikonal/spatial/detail/box_tree.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <functional>

namespace eikonal::detail {

/// The places of a domain's nodes, in its hidden order, with an index that is built on first use.
struct IndexedPoints {
  Buffer<Vector3> places{};
  Lazy<BoxTree> tree{};

  const Vector3& operator[](Index u) const { return places[u]; }

  /// The node that is nearest to a place; of several, the one with the least `rank(node)`. O(n)
  /// once, and then about O(log n).
  template <class Rank = std::identity>
  [[nodiscard]] Index nearest(const Vector3& place, const Rank& rank = {}) const {
    const BoxTree& boxes = tree.get([&] {
      return BoxTree(places.size(), [&](Index u, Bounds& box) { box.include(places[u]); });
    });
    Index best = 0;
    double least = infinity<double>;
    boxes.search(
        place, [&](const Bounds& box) { return box.squared_distance(place) <= least; },
        [&](Index u) {
          const double square = (places[u] - place).square();
          if (square < least || (square == least && rank(u) < rank(best))) {
            least = square;
            best = u;
          }
        });
    return best;
  }
};

}  // namespace eikonal::detail
