#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <algorithm>
#include <bit>

namespace eikonal::detail {

/// The box around some points. It starts empty.
struct Bounds {
  Vector3 low{infinity<double>, infinity<double>, infinity<double>};
  Vector3 high{-infinity<double>, -infinity<double>, -infinity<double>};

  void include(const Vector3& point) { include({point, point}); }
  void include(const Bounds& other) {
    for (Index k = 0; k < 3; ++k) {
      low[k] = std::min(low[k], other.low[k]);
      high[k] = std::max(high[k], other.high[k]);
    }
  }

  [[nodiscard]] bool empty() const { return low[0] > high[0]; }
  [[nodiscard]] double widest() const {
    return std::max({high[0] - low[0], high[1] - low[1], high[2] - low[2], 0.0});
  }

  [[nodiscard]] double squared_distance(const Vector3& point) const {
    Vector3 gap(0, 0, 0);
    for (Index k = 0; k < 3; ++k) {
      gap[k] = std::max({low[k] - point[k], point[k] - high[k], 0.0});
    }
    return gap.square();
  }

  /// The largest `direction` · (x − `origin`) in the box.
  [[nodiscard]] double support(const Vector3& origin, const Vector3& direction) const {
    double sum = 0;
    for (Index k = 0; k < 3; ++k) {
      sum += direction[k] * ((direction[k] > 0 ? high[k] : low[k]) - origin[k]);
    }
    return sum;
  }

  /// Whether a segment comes within `margin` of the box on every axis at once.
  [[nodiscard]] bool meets(const Vector3& from, const Vector3& to, double margin) const {
    double enter = 0;
    double leave = 1;
    for (Index k = 0; k < 3; ++k) {
      const double below = low[k] - margin - from[k];
      const double above = high[k] + margin - from[k];
      const double step = to[k] - from[k];
      if (below > std::max(step, 0.0) || above < std::min(step, 0.0)) {
        return false;
      }
      if (step != 0) {
        enter = std::max(enter, (step > 0 ? below : above) / step);
        leave = std::min(leave, (step > 0 ? above : below) / step);
      }
    }
    return enter <= leave;
  }
};

/// Nested boxes over items whose order already keeps neighbors together. Unlike a kd-tree it holds
/// shapes, and answers for segments and triangles.
class BoxTree {
 public:
  BoxTree() = default;

  /// `extend(item, bounds)` makes a box include an item.
  template <class Extend>
  BoxTree(Index items, const Extend& extend)
      : items_(items),
        leaves_(static_cast<Index>(
            std::bit_ceil(static_cast<std::size_t>(divide_up(items, leaf_size))))),
        boxes_(2 * leaves_) {
    for (Index item = 0; item < items; ++item) {
      extend(item, boxes_[leaves_ + (item / leaf_size)]);
    }
    for (Index box = (2 * leaves_) - 1; box > 1; --box) {
      boxes_[box / 2].include(boxes_[box]);
    }
  }

  /// Calls `visit(item)` in each box for which `is_wanted(bounds)` holds when its turn comes. Of
  /// two boxes, the one nearer to `focus` is first.
  template <class IsWanted, class Visitor>
  void search(const Vector3& focus, const IsWanted& is_wanted, const Visitor& visit,
              Index box = 1) const {
    if (boxes_[box].empty() || !is_wanted(boxes_[box])) {
      return;
    }
    if (box >= leaves_) {
      const Index first = (box - leaves_) * leaf_size;
      for (Index item = first; item < std::min(first + leaf_size, items_); ++item) {
        visit(item);
      }
      return;
    }
    const auto second = static_cast<Index>(boxes_[2 * box].squared_distance(focus) >
                                           boxes_[(2 * box) + 1].squared_distance(focus));
    search(focus, is_wanted, visit, (2 * box) + second);
    search(focus, is_wanted, visit, (2 * box) + 1 - second);
  }

 private:
  static constexpr Index leaf_size = 8;

  Index items_ = 0;
  Index leaves_ = 1;
  /// Box b holds boxes 2b and 2b + 1.
  Buffer<Bounds> boxes_{2};
};

}  // namespace eikonal::detail
