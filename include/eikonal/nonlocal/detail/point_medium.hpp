#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/nonlocal/detail/point_space.hpp>
#include <eikonal/spatial/detail/box_tree.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace eikonal::detail {

/// What lies between the points of a graph. Where P is smooth, an edge costs what its ends say.
/// Where it is rough, an edge also pays for the points that it passes, so that it cannot jump a
/// costly band or a wall. Each thread needs its own.
template <Real Scalar>
class PointMedium {
 public:
  PointMedium(const PointSpace<Scalar>& space, const Problem<Scalar>& problem, int threads)
      : space_(space),
        potential_(
            space.graph().ordering.template import_values<double>(problem.potential, threads)),
        roughness_(potential_.size(), problem.potential.is_constant() ? smooth : unknown) {
    // Γ is no obstacle, whatever its P.
    for (const Index source : problem.boundary) {
      if (const Index u = space.graph().ordering.node(source); std::isinf(potential_[u])) {
        space.for_each_after(
            u, [&](Index v, double) { potential_[u] = std::min(potential_[u], potential_[v]); });
      }
    }
  }

  [[nodiscard]] double potential(Index u) const { return potential_[u]; }

  /// The first of the nodes that are nearest to a place. O(n) once, and then about O(log n).
  Index nearest(const Vector3& place) {
    if (!std::exchange(has_tree_, true)) {
      tree_ = {potential_.size(), [&](Index u, Bounds& box) { box.include(space_.point(u)); }};
    }
    std::pair<double, Index> best(infinity<double>, 0);
    tree_.search(
        place, [&](const Bounds& box) { return box.squared_distance(place) <= best.first; },
        [&](Index u) { best = std::min(best, {(space_.point(u) - place).square(), u}); });
    return best.second;
  }

  /// Whether any neighbor has a very different P.
  bool is_rough(Index u) {
    if (roughness_[u] == unknown) {
      double least = potential_[u];
      double most = least;
      space_.for_each_after(u, [&](Index v, double) {
        least = std::min(least, potential_[v]);
        most = std::max(most, potential_[v]);
      });
      roughness_[u] = differ(least, potential_[u]) || differ(most, potential_[u]) ? rough : smooth;
    }
    return roughness_[u] == rough;
  }

  /// The mean of P along an edge.
  double mean(Index u, Index v) {
    const double ends = (potential_[u] + potential_[v]) / 2;
    if (std::isinf(ends) || !(is_rough(u) || is_rough(v))) {
      return ends;
    }
    const Passage passage = passed(u, v);
    return std::isinf(passage.potential) && passage.is_clear && is_stranded(v)
               ? ends
               : std::max(ends, passage.potential);
  }

  /// Whether a front runs along an edge as in a smooth medium.
  bool is_plain(Index u, Index v) {
    return !(is_rough(u) || is_rough(v)) || (!differ(potential_[u], potential_[v]) &&
                                             mean(u, v) <= 0.52 * (potential_[u] + potential_[v]));
  }

 private:
  enum Roughness : std::uint8_t { unknown, smooth, rough };

  struct Passage {
    double potential;
    /// Whether the ball that the edge spans has only points like its start.
    bool is_clear;
  };

  /// In spacings.
  static constexpr double short_edge = 1.5;
  static constexpr double tube = 3;
  static constexpr Index few = 8;

  static bool differ(double a, double b) { return std::max(a, b) > 1.25 * std::min(a, b); }

  /// The typical distance between the points around a node.
  [[nodiscard]] double spacing(Index u) const {
    const auto count = static_cast<double>(space_.graph().outgoing.lists.range(u).size());
    const auto dimension = static_cast<double>(space_.frame(u).dimension);
    const double radius = space_.reach(u) * std::sqrt((dimension + 2) / dimension);
    const double ball = dimension == 1 ? 2 : std::numbers::pi * (dimension + 1) / 3;
    return radius * std::pow(ball / (count + 1), 1 / dimension);
  }

  /// What the points around an edge make it cost, or 0 if they have no say.
  ///
  /// They have none if points like its ends line it closely, and no others do, so that a front can
  /// follow a wall. Otherwise a short edge pays their mean. A long one pays the most in a wide
  /// tube, since among random points a narrow one would find gaps in any band.
  Passage passed(Index u, Index v) {
    const double unit = (spacing(u) + spacing(v)) / 2;
    const Vector3 chord = (space_.point(v) - space_.point(u)) * (1 / unit);
    const double length = chord.norm();
    const bool is_short = length < short_edge;
    double most = 0;
    double weights = 0;
    double sum = 0;
    bool is_clear = true;  // Of other points in the ball that the edge spans.
    bool is_lined = !differ(potential_[u], potential_[v]);
    stops_.clear();
    const auto note = [&](Index w, double) {
      const Vector3 offset = (space_.point(w) - space_.point(u)) * (1 / unit);
      const double along = offset.dot(chord) / length;
      const double aside = offset.square() - (along * along);  // Squared.
      if (is_short && std::isfinite(potential_[w])) {
        const double weight = std::exp(-(aside + std::pow(along - (length / 2), 2)) / 2);
        weights += weight;
        sum += weight * potential_[w];
      }
      if (along > 1e-6 && along < length - 1e-6 && aside < tube * tube) {
        most = std::max(most, potential_[w]);
        if (differ(potential_[u], potential_[w])) {
          is_clear = is_clear && aside > (along * (length - along)) + 1e-6;
          is_lined = is_lined && (is_short ? is_clear : aside > 0.56);
        } else if (aside < 0.25) {
          stops_.push_back(along);
        }
      }
    };
    space_.for_each_after(u, note);
    space_.for_each_after(v, note);
    stops_.push_back(length);
    std::sort(stops_.begin(), stops_.end());
    for (double before = 0; const double along : stops_) {
      is_lined = is_lined && along - std::exchange(before, along) < short_edge;
    }
    if (is_lined || !is_short || std::isinf(most)) {
      return {is_lined ? 0 : most, is_clear};
    }
    // Their mean is blurred. Its excess tells how far past an interface the middle of the edge
    // lies.
    const double ends = (potential_[u] + potential_[v]) / 2;
    const double sharpened = ends + (((sum / weights) - ends) * 2.5 / length);
    return {std::min(sharpened, std::max({most, potential_[u], potential_[v]})), is_clear};
  }

  /// Whether all that caution cuts a node off, with at most a few others, as in a notch of a wall.
  bool is_stranded(Index node) {
    if (node != last_asked_) {
      last_asked_ = node;
      pocket_ = Buffer<Index>(1, node);
      for (Index k = 0; k < pocket_.size() && pocket_.size() <= few; ++k) {
        const Index v = pocket_[k];
        space_.for_each_before(v, [&](Index u, double) {
          if (pocket_.size() <= few && std::isfinite(potential_[u]) &&
              std::count(pocket_.begin(), pocket_.end(), u) == 0 &&
              std::isfinite(passed(u, v).potential)) {
            pocket_.push_back(u);
          }
        });
      }
    }
    return pocket_.size() <= few;
  }

  const PointSpace<Scalar>& space_;
  Buffer<double> potential_;
  Buffer<Roughness> roughness_;
  /// Where points like the ends of an edge lie along it.
  Buffer<double> stops_;
  Index last_asked_ = -1;
  Buffer<Index> pocket_;
  BoxTree tree_;
  bool has_tree_ = false;
};

}  // namespace eikonal::detail
