#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>
#include <eikonal/core/detail/containers/pieces.hpp>
#include <eikonal/graph/detail/scan/group_search.hpp>
#include <eikonal/spatial/detail/nearest_neighbors.hpp>
#include <eikonal/spatial/detail/points.hpp>
#include <eikonal/spatial/detail/spread.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <span>
#include <utility>

namespace eikonal::detail {

/// For each of some distinct points in space, neighbors that lie all around it.
///
/// The k nearest do not surround a point if the points come in scan lines, nearly repeat, or are
/// far denser on one side. So crowded regions are thinned, and each point takes its nearest among
/// the points that are kept. An even or a random sample is left as it is.
class Neighborhoods {
 public:
  /// A template, so that only programs that call it compile the search.
  template <std::same_as<double> Scalar>
  Neighborhoods(const Matrix<Scalar>& points, Index k, const Execution& execution)
      : points_(points), threads_(execution.threads), is_kept_(points.rows(), 1) {
    take(neighbors_in_space(points, std::min(k, points.rows() - 1), execution.part(0, 0.7)));
    // Each round widens the view about threefold.
    NeighborTable nearest;
    for (int round = 0;
         round < 3 && table_.cols() >= 16 && ((round == 0 && collapse_clumps()) || thin());
         ++round) {
      if (round == 0) {
        nearest = table_;
      }
      search_kept(points, execution.part(0.7 + (0.1 * round), 0.8 + (0.1 * round)));
    }
    // Lines with nothing beside them, or nothing near, are curves and no scan lines.
    if (nearest.size() > 0 && holds_for_most([&](Index u) {
          const double own = chord(u, nearest(u, nearest.cols() - 1)).norm();
          return is_curve(u, (*this)[u]) ||
                 (is_curve(u, row_of(nearest, u)) && radius(u) > 10 * own);
        })) {
      take(nearest);
      std::fill(is_kept_.begin(), is_kept_.end(), 1);
    }
    keep_closest(nearest, 4);
  }

  /// Thins the slices of a volume, which are `gap` apart, until neighborhoods reach well into the
  /// next slice. Each point also keeps the nearer half of its old neighbors, and gets the points
  /// straight above and below it along `normal(u)`.
  template <std::same_as<double> Scalar, class Normal>
  void reach_across(Scalar gap, const Normal& normal, int threads) {
    // The distance between kept points. With 48 neighbors, a neighborhood reaches about 1.4 gaps.
    const double apart = 0.45 * gap * std::sqrt(48 / static_cast<double>(table_.cols()));
    keep_closest(table_, std::min(table_.cols(), (table_.cols() / 2) + 2));
    const Matrix<Scalar>& points = points_;
    const KdTree tree(points);
    Buffer<Neighbor> found;
    for (Index u = 0; u < points.rows() && closest_.cols() > 2; ++u) {
      for (const Index side : {1, 2}) {
        const Vector3 across = point(u) + ((side == 1 ? gap : -gap) * normal(u));
        tree.nearest(across.parts.data(), 1, found);
        closest_(u, closest_.cols() - side) = static_cast<Node>(found[0].row);
      }
    }
    const double limit = apart * apart;
    Index kept = std::count(is_kept_.begin(), is_kept_.end(), 1);
    for (Index u = 0; u < points.rows(); ++u) {
      tree.search(tree.point(u), is_kept_[u] != 0 ? limit : 0, [&](Index v, double square) {
        if (v > u && square < limit && is_kept_[v] != 0 && kept > 2 * table_.cols()) {
          is_kept_[v] = 0;
          --kept;
        }
      });
    }
    search_kept(points, threads);
  }

  [[nodiscard]] const Matrix<double>& points() const { return points_; }

  /// Nearest first.
  [[nodiscard]] std::span<const Node> operator[](Index u) const { return row_of(table_, u); }

  /// The nearest few of all points, if any were thinned out.
  [[nodiscard]] std::span<const Node> closest(Index u) const {
    return closest_.size() == 0 ? std::span<const Node>() : row_of(closest_, u);
  }

  /// Whether u is sure to be among the neighbors of v.
  [[nodiscard]] bool has(Index v, Index u) const {
    return is_kept_[u] != 0 && chord(v, u).square() < squared_radii_[v];
  }

  /// The distance to the last neighbor.
  [[nodiscard]] double radius(Index u) const { return std::sqrt(squared_radii_[u]); }

  /// The typical distance between the neighbors, on a surface.
  [[nodiscard]] double spacing(Index u) const { return spacings_[u]; }

  [[nodiscard]] Vector3 point(Index u) const {
    const double* const row = points_.data() + (3 * u);
    return {row[0], row[1], row[2]};
  }
  [[nodiscard, gnu::always_inline]] Vector3 chord(Index u, Index v) const {
    return point(v) - point(u);
  }

  [[nodiscard]] bool is_curve() const {
    return holds_for_most([&](Index u) { return is_curve(u, (*this)[u]); });
  }

 private:
  void take(NeighborTable table) {
    table_ = std::move(table);
    squared_radii_.resize(table_.rows());
    spacings_.resize(table_.rows());
    parallel_for_each(table_.rows(), threads_, [&](Index u) {
      squared_radii_[u] = table_.cols() == 0 ? 0 : chord(u, (*this)[u].back()).square();
      spacings_[u] = radius(u) * std::sqrt(3 / static_cast<double>(table_.cols() + 1));
    });
  }

  void keep_closest(const NeighborTable& nearest, Index count) {
    closest_.resize(nearest.rows(), count);
    for (Index u = 0; u < nearest.rows(); ++u) {
      std::copy_n(&nearest(u, 0), count, &closest_(u, 0));
    }
  }

  /// Whether `holds(u)` for most of an even sample of the points.
  template <class Predicate>
  [[nodiscard]] bool holds_for_most(const Predicate& holds) const {
    Index votes = 0;
    for (Index u = 0; u < points_.rows(); u += 1 + (points_.rows() / 1000)) {
      votes += holds(u) ? 1 : -1;
    }
    return votes > 0;
  }

  /// Whether the neighbors lie along a curve: either on a line, or so that four times as many take
  /// over three times the radius. On a curve they take four times the radius, and on a surface
  /// twice.
  [[nodiscard]] bool is_curve(Index u, std::span<const Node> neighbors) const {
    Moments moments;
    moments.add({0, 0, 0});
    for (const Node v : neighbors) {
      moments.add(chord(u, v));
    }
    return moments.spread().is_line() ||
           (neighbors.size() >= 16 && chord(u, neighbors.back()).norm() >
                                          3 * chord(u, neighbors[neighbors.size() / 4]).norm());
  }

  /// The neighbors nearer than `limit`.
  [[nodiscard]] std::span<const Node> within(Index u, double limit) const {
    const std::span<const Node> all = (*this)[u];
    return {all.begin(), std::find_if(all.begin(), all.end(), [&](Node v) {
              return chord(u, v).square() >= limit * limit;
            })};
  }

  /// For each point, the spacing that it should have around it; or 0 if it may stay as it is.
  [[nodiscard]] Buffer<double> wanted_spacings() const {
    // Within half a spacing, a random sample of a surface has three quarters of a point.
    const Index count = points_.rows();
    Buffer<Node> crowds(count);
    parallel_for_each(count, threads_, [&](Index u) {
      crowds[u] = static_cast<Node>(within(u, spacing(u) / 2).size());
    });
    Buffer<bool> is_crowded(count);
    Buffer<bool> borders_denser(count);
    parallel_for_each(count, threads_, [&](Index u) {
      Index sum = 0;
      double least = infinity<double>;
      for (const Node v : (*this)[u]) {
        sum += crowds[v];
        least = std::min(least, spacing(v));
      }
      is_crowded[u] = 5 * sum > 8 * table_.cols();
      borders_denser[u] = spacing(u) > 2 * least;
    });
    Buffer<double> wanted(count, 0);
    MinHeap<double> coarsest;
    // A smaller raise of a wanted spacing is not worth passing on.
    constexpr double least_raise = 1.05;
    // How fast a wanted spacing shrinks with distance: slowly, so that a neighborhood looks even.
    constexpr double grading = 0.2;
    // A stray point far from the rest is not a sparse part of the scan.
    const auto spread_from = [&](Index u, double own) {
      for (const Node v : (*this)[u]) {
        if (const double least = std::max(2 * spacing(v), least_raise * wanted[v]);
            own > least && own < 16 * spacing(v)) {
          if (const double there = own - (grading * chord(u, v).norm()); there > least) {
            wanted[v] = there;
            coarsest.push({-there, v});
          }
        }
      }
    };
    for (Index u = 0; u < count; ++u) {
      wanted[u] = std::max(wanted[u], is_crowded[u] ? spacing(u) : 0);
      if (borders_denser[u]) {
        spread_from(u, spacing(u));
      }
    }
    // From sparse points into dense ones, the spacing shrinks gradually.
    while (!coarsest.empty()) {
      if (const auto [value, u] = coarsest.pop(); -value == wanted[u]) {
        spread_from(u, wanted[u]);
      }
    }
    return wanted;
  }

  /// Drops points where they crowd. Returns false, and drops none, if too few would go to matter.
  bool thin() {
    const Buffer<double> wanted = wanted_spacings();
    const Index before = std::count(is_kept_.begin(), is_kept_.end(), 1);
    Index kept = before;
    Buffer<std::uint8_t> is_kept = is_kept_;
    for (Index u = 0; u < wanted.size(); ++u) {
      if (is_kept[u] == 0 || wanted[u] == 0) {
        continue;
      }
      for (const Node v : within(u, wanted[u] / 2)) {
        // Earlier points stay, since the points around them have already been dropped.
        if (v > u && is_kept[v] != 0 && kept > 2 * table_.cols()) {
          is_kept[v] = 0;
          --kept;
        }
      }
    }
    // A random sample has a few crowds too, at its rim and by chance.
    if (before - kept < std::min<Index>(before / 8, 4 * table_.cols()) + (before / 500) + 1) {
      return false;
    }
    is_kept_.swap(is_kept);
    return true;
  }

  /// A place that is scanned more than k times becomes a tiny clump, whose points have no neighbors
  /// outside it. If most points are in clumps, this keeps one of each, and returns true.
  bool collapse_clumps() {
    const double tiny = widest_extent(points_) / 200;
    Pieces pieces(points_.rows());
    for (Index u = 0; u < points_.rows(); ++u) {
      for (const Node v : (*this)[u].last(radius(u) < tiny ? 8 : 0)) {
        pieces.join(u, v);
      }
    }
    Buffer<std::uint8_t> is_kept(points_.rows());
    Buffer<std::uint8_t> is_wide(points_.rows(), 0);
    for (Index u = 0; u < points_.rows(); ++u) {
      if (chord(u, pieces.find(u)).norm() > 2 * tiny) {
        is_wide[pieces.find(u)] = 1;
      }
    }
    for (Index u = 0; u < points_.rows(); ++u) {
      is_kept[u] = pieces.find(u) == u || is_wide[pieces.find(u)] != 0 ? 1 : 0;
    }
    const Index kept = std::count(is_kept.begin(), is_kept.end(), 1);
    if (kept <= table_.cols() || 2 * kept > points_.rows()) {
      return false;
    }
    is_kept_.swap(is_kept);
    return true;
  }

  template <std::same_as<double> Scalar>
  void search_kept(const Matrix<Scalar>& points, const Execution& execution) {
    Buffer<Node> kept;
    for (Node u = 0; u < is_kept_.size(); ++u) {
      if (is_kept_[u] != 0) {
        kept.push_back(u);
      }
    }
    take(neighbors_in(KdTree(chosen_rows(points, kept)), points, table_.cols(), execution,
                      [&](Index row) { return kept[row]; }));
  }

  const Matrix<double>& points_;
  int threads_;
  NeighborTable table_;
  Buffer<double> squared_radii_;
  Buffer<double> spacings_;
  NeighborTable closest_;
  Buffer<std::uint8_t> is_kept_;
};

}  // namespace eikonal::detail
