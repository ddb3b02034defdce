#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/spatial/detail/space/placed_problem.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>
#include <unordered_map>
#include <utility>

namespace eikonal::detail {

/// How a front comes to a receiver between the nodes.
struct LastLeg {
  /// The leg pays the mean of P at these two nodes. They are −1 if the receiver is unreached.
  Index node = -1;
  Index anchor = -1;
  /// Whether it starts at a point source, and not at `node`.
  bool is_from_source = false;
  Vector3 step{};
  /// In the caller's unit, and under any metric and drift.
  double length = 0;
  /// At the receiver.
  double value = infinity<double>;
};

/// The seeds of one site, among those of all.
inline std::span<const PointSeed> seeds_of(const Buffer<PointSeed>& seeds, Index site) {
  const auto first = [&](Index of) {
    return std::partition_point(seeds.begin(), seeds.end(),
                                [&](const PointSeed& seed) { return seed.source < of; });
  };
  return {first(site), first(site + 1)};
}

/// Reads a solution at a receiver from the seeds `around` it: the lines that a source there would
/// have taken the other way. The arguments must outlive this.
template <class = Deferred>
class LastLegs {
 public:
  /// The factor by which a metric and a drift lengthen a step at a node; empty if there are none.
  using Factor = std::function<double(const Vector3& step, Index u)>;

  /// `seeds` are those of the problem's points, and `unit` is that of places.
  LastLegs(const PlacedProblem& problem, Buffer<PointSeed> seeds, const NodeFunction& f,
           double unit, Factor factor = {})
      : problem_(problem),
        seeds_(std::move(seeds)),
        f_(f),
        unit_(unit),
        factor_(std::move(factor)) {
    for (const PointSeed& seed : seeds_) {
      sources_.emplace(seed.node, &seed - seeds_.data());
    }
  }

  [[nodiscard]] LastLeg best(std::span<const PointSeed> around) const {
    LastLeg best;
    for (const PointSeed& seed : around) {
      const Vector3 step = -1 * seed.offset;
      const double scale = factor(step, seed.node);
      if (const double value = f_(seed.node) + (scale * seed.value); value < best.value) {
        best = {seed.node, seed.anchor, false, step, scale * seed.length, value};
      }
    }
    if (around.empty()) {
      return best;
    }
    const PointSeed& closest = closest_of(around);
    for (auto [source, end] = sources_.equal_range(closest.node); source != end; ++source) {
      const PointSeed& seed = seeds_[source->second];
      const LastLeg leg = from_source(seed, closest.place);
      best = leg.value < best.value ? leg : best;
    }
    return best;
  }

  /// Raises an estimate of f at the receiver to at least f at the closest node, less the cost of
  /// going there. So estimates tend to the node's value near it, whatever the weights of the edges.
  [[nodiscard]] double raised(double estimate, std::span<const PointSeed> around) const {
    if (around.empty()) {
      return estimate;
    }
    const PointSeed& closest = closest_of(around);
    const double cost = closest.value * factor(closest.offset, closest.node);
    // In `float` too, a receiver at a source should get the source's value.
    const double floor = f_(closest.node) - (cost * (1 + float_rounding));
    return floor > estimate && is_front(closest.node) ? floor : estimate;
  }

 private:
  static const PointSeed& closest_of(std::span<const PointSeed> around) {
    return *std::min_element(around.begin(), around.end(),
                             [](const auto& a, const auto& b) { return a.length < b.length; });
  }

  /// Whether the value at a node is that of a front. Γ keeps its own, though a front comes earlier.
  [[nodiscard]] bool is_front(Index u) const {
    const Buffer<Node>& boundary = problem_.boundary;
    return std::isfinite(f_(u)) && std::find(boundary.begin(), boundary.end(), u) == boundary.end();
  }

  /// The leg from the source of a seed to a place beside the seed's node. It exceeds its chord by
  /// the same factor as the seed's line does. It costs as much per length as that line, or more if
  /// the solver found the line dearer.
  [[nodiscard]] LastLeg from_source(const PointSeed& seed, const Vector3& place) const {
    const double start = problem_.values[problem_.boundary.size() + seed.source];
    const Vector3 step = place - seed.place;
    double length = step.norm() * unit_ * factor(step, seed.node);
    double potential = problem_.potential(seed.node);
    if (seed.length > 0) {
      length *= seed.length / (seed.offset.norm() * unit_);
      potential = seed.value / seed.length;
      const double found = (f_(seed.node) - start) / (seed.length * factor(seed.offset, seed.node));
      potential = found > potential && is_front(seed.node) ? found : potential;
    }
    return {seed.node, seed.anchor, true, step, length, start + (length * potential)};
  }

  [[nodiscard]] double factor(const Vector3& step, Index u) const {
    return factor_ ? factor_(step, u) : 1;
  }

  const PlacedProblem& problem_;
  Buffer<PointSeed> seeds_;
  const NodeFunction& f_;
  double unit_;
  Factor factor_;
  /// The seeds at each node.
  std::unordered_multimap<Index, Index> sources_;
};

}  // namespace eikonal::detail
