#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lazy.hpp>
#include <eikonal/core/detail/machine/batch.hpp>
#include <eikonal/spatial/detail/box_tree.hpp>
#include <eikonal/spatial/detail/nearest_neighbors.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <functional>
#include <memory>

namespace eikonal::detail {

/// Finds the nearest neighbors of points in space, a *group* of consecutive ones at a time. In
/// spatial order they share most of their neighbors, so one walk of a tree serves them all.
class GroupSearch {
 public:
  /// The tree is over the `points`. Both must outlive this.
  GroupSearch(const Matrix<double>& points, const BoxTree& tree, Index k)
      : points_(points), tree_(tree), k_(k) {}

  /// Fills these rows of the table. Gives up and returns false where points crowd, or where two
  /// neighbors are equally far.
  bool fill(Range rows, NeighborTable& table) {
    for (Index first = rows.begin; first < rows.end; first += group_size) {
      if (!fill_group({first, std::min(first + group_size, rows.end)}, table)) {
        return false;
      }
    }
    return true;
  }

 private:
  /// With more, each point has too many candidates to measure, and with fewer, walks cost more.
  static constexpr Index group_size = 16;
  /// Limits the candidates to this multiple of k + `group_size`. An even sample of a volume needs
  /// 7.
  static constexpr Index most_candidates = 48;
  /// A search starts at this multiple of the squared radius that the last group needed.
  static constexpr double widening = 1.25;

  bool fill_group(Range group, NeighborTable& table) {
    Bounds box;
    for (Index u = group.begin; u < group.end; ++u) {
      box.include(point(u));
    }
    double reach = farthest_ > 0 ? widening * farthest_ : box.widest() * box.widest();
    farthest_ = 0;
    for (Index u = group.begin; u < group.end;) {
      if (!std::isnormal(reach) || !gather(box, reach)) {
        return false;
      }
      for (; u < group.end && (measure(u, std::min(guess_, reach)) || measure(u, reach)); ++u) {
        if (!write(&table(u, 0))) {
          return false;
        }
      }
      reach *= 2;
    }
    return true;
  }

  [[nodiscard]] Vector3 point(Index u) const {
    return {points_(u, 0), points_(u, 1), points_(u, 2)};
  }

  /// Takes as candidates the points whose squared distance from a box is below `reach`.
  bool gather(const Bounds& box, double reach) {
    const Index most = most_candidates * (k_ + group_size);
    const auto is_near = [&](const Vector3& low, const Vector3& high) {
      Vector3 gap;
      for (Index axis = 0; axis < 3; ++axis) {
        const double middle = std::min(std::max(box.low[axis], low[axis]), high[axis]);
        gap[axis] = middle - std::min(std::max(middle, box.low[axis]), box.high[axis]);
      }
      return gap.square() < reach;
    };
    rows_.clear();
    tree_.search(
        box.low,
        [&](const Bounds& other) { return rows_.size() <= most && is_near(other.low, other.high); },
        [&](Index v) {
          const Index count = rows_.size();
          rows_.push_back(static_cast<Node>(v));
          rows_.resize(count + Index{is_near(point(v), point(v))});
        });
    places_.resize(divide_up(rows_.size(), Batch::size));
    for (Index first = 0; auto& some : places_) {
      for (Index axis = 0; Batch & part : some) {
        part = Batch::generate([&](Index lane) {
          return first + lane < rows_.size() ? points_(rows_[first + lane], axis)
                                             : infinity<double>;
        });
        ++axis;
      }
      first += Batch::size;
    }
    return rows_.size() <= most;
  }

  /// Finds the candidates at a squared distance below `limit`, and returns whether they are enough.
  bool measure(Index u, double limit) {
    const std::array<Batch, 3> own{points_(u, 0), points_(u, 1), points_(u, 2)};
    found_.resize(places_.size() * Batch::size);
    Neighbor* next = found_.data();
    for (Index place = 0; const auto& some : places_) {
      const std::array step{own[0] - some[0], own[1] - some[1], own[2] - some[2]};
      const Batch squares = (step[0] * step[0]) + (step[1] * step[1]) + (step[2] * step[2]);
      for (const double square : squares.lanes().items) {
        *next = {square, place++};
        next += Index{square < limit};
      }
    }
    found_.resize(next - found_.data());
    return found_.size() > k_;
  }

  /// Writes the k nearest, skipping the point itself. Returns false if two are equally far.
  bool write(Node* row) {
    sort_by_distance(found_);
    Neighbor* const end = found_.begin() + std::min(k_ + 2, found_.size());
    if (std::adjacent_find(found_.begin(), end, std::not_fn(std::less())) != end) {
      return false;
    }
    std::transform(&found_[1], &found_[k_] + 1, row,
                   [&](Neighbor nearby) { return rows_[nearby.row]; });
    guess_ = next_guess(found_[k_], k_);
    farthest_ = std::max(farthest_, found_[k_].squared_distance);
    return true;
  }

  const Matrix<double>& points_;
  const BoxTree& tree_;
  Index k_;
  /// Squared distances: within `guess_` the next point likely has enough neighbors, and `farthest_`
  /// is the largest to a neighbor in this group.
  double guess_ = infinity<double>;
  double farthest_ = 0;
  /// The numbers and the positions of the candidates.
  Buffer<Node> rows_;
  Buffer<std::array<Batch, 3>> places_;
  /// The `row` of each is an index into `rows_`.
  Buffer<Neighbor> found_;
};

/// As `nearest_neighbors`, with the same result, for distinct points with three coordinates. Where
/// a `GroupSearch` gives up, a kd-tree takes over, which is built only then.
template <std::same_as<double> Scalar>
NeighborTable neighbors_in_space(const Matrix<Scalar>& points, Index k,
                                 const Execution& execution) {
  NeighborTable table(points.rows(), k);
  const BoxTree boxes(points.rows(), [&](Index u, Bounds& box) {
    box.include(Vector3(points(u, 0), points(u, 1), points(u, 2)));
  });
  const Lazy<std::unique_ptr<KdTree>> tree;
  parallel_for(k > 0 ? points.rows() : 0, rows_a_search, execution, [&](Range rows) {
    if (!GroupSearch(points, boxes, k).fill(rows, table)) {
      fill_neighbors(*tree.get([&] { return std::make_unique<KdTree>(points); }), points, rows,
                     std::identity(), table);
    }
  });
  return table;
}

}  // namespace eikonal::detail
