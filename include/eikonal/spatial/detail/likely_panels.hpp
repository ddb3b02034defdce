#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>

namespace eikonal::detail {

/// Sorts points in many dimensions into *panels* of like points, and says which panels are likely
/// to hold the neighbors of others. Each split is a median along the direction in which the points
/// spread most, since no single axis says much.
template <Real Scalar>
class LikelyPanels {
 public:
  LikelyPanels(const Matrix<Scalar>& points, Index panel)
      : points_(points),
        panel_(panel),
        order_(points.rows()),
        centers_(divide_up(points.rows(), panel), points.cols()) {
    for (Node u = 0; u < order_.size(); ++u) {
      order_[u].node = u;
    }
    split({0, order_.size()});
  }

  /// The row of `points` that comes at this place in the order.
  [[nodiscard]] Node row(Index place) const { return order_[place].node; }

  /// The `count` panels nearest to the panels that hold these places of the order, nearest first.
  [[nodiscard]] Buffer<Node> around(Range places, Index count) const {
    MinHeap<Scalar> ranked;
    for (Node other = 0; other < centers_.rows(); ++other) {
      Scalar least = infinity<Scalar>;
      for (Index own = places.begin / panel_; own * panel_ < places.end; ++own) {
        least = std::min(least, (centers_.row(own) - centers_.row(other)).squaredNorm());
      }
      ranked.push({least, other});
    }
    Buffer<Node> panels;
    while (!ranked.empty() && panels.size() < count) {
      panels.push_back(ranked.pop().node);
    }
    return panels;
  }

 private:
  using Row = Eigen::Matrix<Scalar, 1, Eigen::Dynamic>;

  [[nodiscard]] Row mean(Range places, Index stride) const {
    Row sum = Row::Zero(points_.cols());
    for (Index i = places.begin; i < places.end; i += stride) {
      sum += points_.row(row(i));
    }
    return sum / static_cast<Scalar>(divide_up(places.size(), stride));
  }

  void split(Range places) {
    if (places.size() <= panel_) {
      centers_.row(places.begin / panel_) = mean(places, 1);
      return;
    }
    // A few rounds of the power method, on a sample.
    const Index stride = divide_up(places.size(), 128);
    const Row center = mean(places, stride);
    Row direction = points_.row(row(places.begin)) - center;
    Row offset;
    for (int round = 0; round < 3; ++round) {
      Row sum = Row::Zero(points_.cols());
      for (Index i = places.begin; i < places.end; i += stride) {
        offset = points_.row(row(i)) - center;
        sum += offset.dot(direction) * offset;
      }
      direction = sum.normalized();
    }
    for (Index i = places.begin; i < places.end; ++i) {
      order_[i].value = points_.row(row(i)).dot(direction);
    }
    const Index middle = places.begin + (divide_up(places.size(), 2 * panel_) * panel_);
    std::nth_element(&order_[places.begin], &order_[middle], order_.data() + places.end,
                     [](Label<Scalar> a, Label<Scalar> b) { return a.value < b.value; });
    split({places.begin, middle});
    split({middle, places.end});
  }

  const Matrix<Scalar>& points_;
  Index panel_;
  Buffer<Label<Scalar>> order_;
  Matrix<Scalar> centers_;
};

}  // namespace eikonal::detail
