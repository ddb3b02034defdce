#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lazy_array.hpp>
#include <eikonal/points/detail/point_manifold.hpp>
#include <eikonal/spatial/detail/space/placed_problem.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numbers>
#include <utility>

namespace eikonal::detail {

/// The mean of P along the edges of a graph. Where P is smooth, that is the mean at an edge's two
/// ends. Where P is *rough*, an edge also pays for the points that it passes, so that it cannot
/// jump a costly band or a wall. Each thread needs its own copy.
template <Real Scalar>
class PointMedium {
 public:
  /// The arguments must outlive this.
  PointMedium(const PointManifold<Scalar>& manifold, const PlacedProblem& problem)
      : manifold_(manifold),
        given_(problem.potential),
        is_constant_(problem.is_constant),
        roughness_(is_constant_ ? 0 : manifold.size(), unknown) {
    // Γ is no obstacle, whatever its P.
    for (const Node u : problem.boundary) {
      if (std::isinf(potential(u))) {
        keep_potential(1);
        double& own = (*kept_)[u];
        manifold.for_each_after(u, [&](Index v, double) { own = std::min(own, potential(v)); });
      }
    }
  }

  /// Caches P at all nodes, for a caller that reads most of them. Later copies share the cache.
  void keep_potential(int threads) {
    if (!kept_) {
      kept_ = std::make_shared<Buffer<double>>(manifold_.size());
      parallel_for_each(kept_->size(), threads, [&](Index u) { (*kept_)[u] = given_(u); });
    }
  }

  [[nodiscard]] double potential(Index u) const { return kept_ ? (*kept_)[u] : given_(u); }

  /// Whether any neighbor has a very different P.
  bool is_rough(Index u) {
    return !is_constant_ && (roughness_[u] == unknown ? judge(u) : roughness_[u]) == rough;
  }

  /// The mean of P along an edge.
  double mean(Index u, Index v) {
    const double ends = (potential(u) + potential(v)) / 2;
    if (std::isinf(ends) || !(is_rough(u) || is_rough(v))) {
      return ends;
    }
    const Passage passage = passed(u, v);
    return std::isinf(passage.potential) && passage.is_clear && is_stranded(v)
               ? ends
               : std::max(ends, passage.potential);
  }

  /// Whether an edge is *plain*: a front runs along it as in a smooth medium.
  bool is_plain(Index u, Index v) {
    return !(is_rough(u) || is_rough(v)) ||
           (!differ(potential(u), potential(v)) &&
            mean(u, v) <= plain_excess * (potential(u) + potential(v)) / 2);
  }

  /// Whether two values of P are those of different media.
  static bool differ(double a, double b) { return std::max(a, b) > contrast * std::min(a, b); }

 private:
  enum Roughness : std::uint8_t { unknown, smooth, rough };

  struct Passage {
    double potential;
    /// Whether all points in the ball whose diameter is the edge have about the P of its start.
    bool is_clear;
  };

  /// Neighbors whose P differs by more than this factor lie in different media.
  static constexpr double contrast = 1.25;
  /// An edge that costs more than its ends say, by this factor, has passed another medium.
  static constexpr double plain_excess = 1.04;

  // In spacings.

  /// An edge this long may skip a point; a shorter one joins points that touch.
  static constexpr double short_edge = 1.5;
  /// The radius of a tube around an edge that is wide enough to hold points even of a random
  /// sample.
  static constexpr double tube = 3;
  /// Squared distances from an edge. Points of the edge's own medium within the first *line* it. A
  /// point of another medium within the second keeps a long edge from counting as lined.
  static constexpr double squared_lining = 0.25;
  static constexpr double squared_clearance = 0.56;
  /// A margin, so that rounding does not decide the side of a lattice point that lies on a bound.
  static constexpr double rounding = 1e-6;
  /// √(2π), roughly: how far a step is spread by a Gaussian blur of one spacing.
  static constexpr double blur_width = 2.5;

  /// A pocket of at most this many nodes is a notch in a wall, and not a region behind it.
  static constexpr Index few = 8;

  [[gnu::noinline]] Roughness judge(Index u) {
    double least = potential(u);
    double most = least;
    manifold_.for_each_after(u, [&](Index v, double) {
      least = std::min(least, potential(v));
      most = std::max(most, potential(v));
    });
    return roughness_.at(u) =
               differ(least, potential(u)) || differ(most, potential(u)) ? rough : smooth;
  }

  /// The typical distance between the points around a node.
  [[nodiscard]] double spacing(Index u) const {
    const auto count = static_cast<double>(manifold_.graph().outgoing.lists.range(u).size());
    const auto dimension = static_cast<double>(manifold_.frame(u).dimension);
    const double radius = manifold_.reach(u) * std::sqrt((dimension + 2) / dimension);
    const double ball = dimension == 1 ? 2 : std::numbers::pi * (dimension + 1) / 3;
    return radius * std::pow(ball / (count + 1), 1 / dimension);
  }

  /// The P that the points around an edge make it pay, or 0 if they do not count.
  ///
  /// They do not count if no point of another medium lies close to the edge, and either points of
  /// its own medium line it or the other medium keeps to one side. So a front can follow a wall.
  /// Otherwise a short edge pays their weighted mean. A long edge pays the largest P in a wide
  /// tube, since among random points a narrow tube would find gaps in any band.
  [[gnu::noinline]] Passage passed(Index u, Index v) {
    const double unit = (spacing(u) + spacing(v)) / 2;
    const Vector3 chord = (manifold_.point(v) - manifold_.point(u)) * (1 / unit);
    const double length = chord.norm();
    const bool is_short = length < short_edge;
    double most = 0;
    double weights = 0;
    double sum = 0;
    bool is_clear = true;  // Of other points in the ball that the edge spans.
    bool is_lined = !differ(potential(u), potential(v));
    stops_.clear();
    others_.clear();
    const auto note = [&](Index w, double) {
      const Vector3 offset = (manifold_.point(w) - manifold_.point(u)) * (1 / unit);
      const double along = offset.dot(chord) / length;
      const double aside = offset.square() - (along * along);  // Squared.
      if (is_short && std::isfinite(potential(w))) {
        const double weight = std::exp(-(aside + std::pow(along - (length / 2), 2)) / 2);
        weights += weight;
        sum += weight * potential(w);
      }
      if (along > rounding && along < length - rounding && aside < tube * tube) {
        most = std::max(most, potential(w));
        if (differ(potential(u), potential(w))) {
          is_clear = is_clear && aside > (along * (length - along)) + rounding;
          is_lined = is_lined && (is_short ? is_clear : aside > squared_clearance);
          others_.push_back(unit_or_zero(offset - (chord * (along / length))));
        } else if (aside < squared_lining) {
          stops_.push_back(along);
        }
      }
    };
    manifold_.for_each_after(u, note);
    manifold_.for_each_after(v, note);
    is_lined = is_lined && (lie_on_one_side() || stops_are_close(length));
    if (is_lined || !is_short || std::isinf(most)) {
      return {is_lined ? 0 : most, is_clear};
    }
    // The weighted mean blurs an interface. Its excess over the mean at the ends tells how far past
    // the interface the middle of the edge lies.
    const double ends = (potential(u) + potential(v)) / 2;
    const double sharpened = ends + (((sum / weights) - ends) * blur_width / length);
    return {std::min(sharpened, std::max({most, potential(u), potential(v)})), is_clear};
  }

  /// Whether the points of other media all lie on one side of the edge, as along a wall. An edge
  /// that crosses a band has them on both sides.
  [[nodiscard]] bool lie_on_one_side() const {
    Vector3 sum(0, 0, 0);
    std::for_each(others_.begin(), others_.end(), [&](const Vector3& side) { sum += side; });
    return !others_.empty() && std::all_of(others_.begin(), others_.end(),
                                           [&](const Vector3& side) { return side.dot(sum) > 0; });
  }

  bool stops_are_close(double length) {
    stops_.push_back(length);
    std::sort(stops_.begin(), stops_.end());
    double before = 0;
    return std::all_of(stops_.begin(), stops_.end(), [&](double along) {
      return along - std::exchange(before, along) < short_edge;
    });
  }

  /// Whether `passed` cuts a node off, with at most a few others, as in a notch of a wall.
  [[gnu::noinline]] bool is_stranded(Index node) {
    if (node != last_asked_) {
      last_asked_ = node;
      pocket_ = Buffer<Index>(1, node);
      for (Index k = 0; k < pocket_.size() && pocket_.size() <= few; ++k) {
        const Index v = pocket_[k];
        manifold_.for_each_before(v, [&](Index u, double) {
          if (pocket_.size() <= few && std::isfinite(potential(u)) &&
              std::count(pocket_.begin(), pocket_.end(), u) == 0 &&
              std::isfinite(passed(u, v).potential)) {
            pocket_.push_back(u);
          }
        });
      }
    }
    return pocket_.size() <= few;
  }

  const PointManifold<Scalar>& manifold_;
  const NodeFunction& given_;
  std::shared_ptr<Buffer<double>> kept_;
  bool is_constant_;
  LazyArray<Roughness> roughness_;
  /// The distances along an edge of the points that line it.
  Buffer<double> stops_;
  /// The directions from the edge to the points of other media.
  Buffer<Vector3> others_;
  Index last_asked_ = -1;
  Buffer<Index> pocket_;
};

}  // namespace eikonal::detail
