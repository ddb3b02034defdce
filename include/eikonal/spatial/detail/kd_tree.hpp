#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/spatial/detail/periods.hpp>

#include <nanoflann.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>

namespace eikonal::detail {

struct Neighbor {
  double squared_distance;
  Index row;

  friend bool operator<(const Neighbor& a, const Neighbor& b) {
    return a.squared_distance < b.squared_distance;
  }
};

/// nanoflann's kd-tree over the rows of a matrix, which may lie on a torus. No other header depends
/// on nanoflann.
class KdTree {
 public:
  explicit KdTree(Matrix<double> points, Periods periods = {})
      : rows_{std::move(points)},
        periods_(std::move(periods)),
        tree_(static_cast<int>(rows_.points.cols()), rows_) {}

  // The tree refers to `rows_`.
  KdTree(const KdTree&) = delete;
  KdTree(KdTree&&) = delete;
  KdTree& operator=(const KdTree&) = delete;
  KdTree& operator=(KdTree&&) = delete;
  ~KdTree() = default;

  [[nodiscard]] const double* point(Index row) const { return &rows_.points(row, 0); }

  /// Calls `visit(row, squared_distance)` for each point with squared distance below `limit`.
  /// The visitor may lower `limit` as it goes, and may then still see a few points past it.
  template <class Visitor>
  void search(const double* query, const double& limit, const Visitor& visit) const {
    if (periods_.any()) [[unlikely]] {
      Buffer<double> image(rows_.points.cols());
      std::copy_n(query, image.size(), image.data());
      search_images(query, image, 0, 0, limit, std::cref(visit));
      return;
    }
    Results<Visitor> results{limit, visit};
    tree_.findNeighbors(results, query, {});
  }

  /// The `count` nearest points, or all, in no order. They lie at squared distances below `limit`.
  void nearest(const double* query, Index count, Buffer<Neighbor>& found,
               double limit = infinity<double>) const {
    found.clear();
    const auto keep_nearest = [&] {
      std::nth_element(found.begin(), found.begin() + count - 1, found.end());
      found.resize(count);
      limit = found.back().squared_distance;
    };
    search(query, limit, [&](Index row, double squared_distance) {
      found.push_back({squared_distance, row});
      if (found.size() == 3 * count) {
        keep_nearest();
      }
    });
    if (found.size() > count) {
      keep_nearest();
    }
  }

 private:
  struct Rows {
    Matrix<double> points;

    [[nodiscard]] std::size_t kdtree_get_point_count() const {
      return static_cast<std::size_t>(points.rows());
    }
    [[nodiscard]] double kdtree_get_pt(std::size_t row, std::size_t axis) const {
      return points(static_cast<Index>(row), static_cast<Index>(axis));
    }
    template <class Box>
    bool kdtree_get_bbox(Box& /*box*/) const {
      return false;
    }
  };

  /// The result-set interface, as every nanoflann from 1.4 on asks for it.
  template <class Visitor>
  struct Results {
    using DistanceType = double;
    using IndexType = std::uint32_t;

    const double& limit;
    const Visitor& visit;

    // NOLINTBEGIN(readability-identifier-naming): the names are nanoflann's.
    bool addPoint(double squared_distance, IndexType row) {
      visit(Index{row}, squared_distance);
      return limit > 0;  // Or among repeated points the search would go through them all.
    }
    [[nodiscard]] double worstDist() const { return limit; }
    // NOLINTEND(readability-identifier-naming)
    static bool full() { return true; }
    static std::size_t size() { return 0; }
    static void sort() {}
  };

  using AnyVisitor = std::function<void(Index, double)>;

  /// Searches a torus from the periodic images of the query, and visits each point from its nearest
  /// image. Along each axis, only one other image can be nearest to a point. `gap` is the squared
  /// distance from `image` to the box of one period, over the axes so far.
  void search_images(const double* query, Buffer<double>& image, Index axis, double gap,
                     const double& limit, const AnyVisitor& visit) const {
    if (!(gap < limit)) {
      return;
    }
    if (axis < image.size()) {
      search_images(query, image, axis + 1, gap, limit, visit);
      if (const double period = periods_[axis]; std::isfinite(period)) {
        const double to_edge = std::min(query[axis], period - query[axis]);
        image[axis] += 2 * query[axis] < period ? period : -period;
        search_images(query, image, axis + 1, gap + (to_edge * to_edge), limit, visit);
        image[axis] = query[axis];
      }
      return;
    }
    const AnyVisitor visit_once = [&](Index row, double squared_distance) {
      for (Index k = 0; k < image.size(); ++k) {
        if ((2 * std::abs(point(row)[k] - query[k]) > periods_[k]) != (image[k] != query[k])) {
          return;
        }
      }
      visit(row, squared_distance);
    };
    Results<AnyVisitor> results{limit, visit_once};
    tree_.findNeighbors(results, image.data(), {});
  }

  Rows rows_;
  Periods periods_;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Rows>, Rows> tree_;
};

}  // namespace eikonal::detail
