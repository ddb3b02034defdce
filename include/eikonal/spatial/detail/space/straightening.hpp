#pragma once

#include <eikonal/core/detail/local_norm.hpp>
#include <eikonal/spatial/detail/space/indexed_points.hpp>
#include <eikonal/spatial/detail/space/space.hpp>
#include <eikonal/spatial/detail/space/stretch.hpp>

#include <memory>
#include <utility>

namespace eikonal::detail {

/// A constant metric and drift, taken away by a change of coordinates, so that all that a `Space`
/// does carries over. With A = Lᵀ L and b as in `LocalNorm`,
///
///   f(x) = g(L x) + P b · x,
///
/// where g solves the plain problem on the stretched space.
class Straightening final : public LocalSolver {
 public:
  /// `norm` holds at all nodes that are open, and there P is `potential` if b is not 0. The
  /// `points` are those of `space`, in this `unit`, and must outlive this.
  Straightening(const Space& space, const IndexedPoints& points, double unit, const LocalNorm& norm,
                double potential, int threads)
      : points_(points),
        stretch_(norm.gram().data(), norm.axes()),
        space_(space.stretched(stretch_, threads)) {
    for (Index k = 0; k < norm.axes(); ++k) {
      Vector3 step(0, 0, 0);
      step[k] = unit;
      tilt_[k] = potential * norm.odd(step);
    }
  }

  /// The order of g is not that of f, so it is solved at all nodes.
  [[nodiscard]] Settled<double> solve(const PlacedProblem& problem,
                                      const StationaryOptions& options,
                                      Cutoff& cutoff) const override {
    Cutoff whole = cutoff.unlimited();
    Settled<double> settled = space_->solve(posed(problem), options, whole);
    for (Index u = 0; u < settled.values.size(); ++u) {
      settled.values[u] += tilt_.dot(points_[u]);
    }
    return settled;
  }

  [[nodiscard]] Buffer<double> values_at(const PlacedProblem& problem, const NodeFunction& f,
                                         const Sites& receivers, int threads) const override {
    Buffer<double> values =
        space_->values_at(posed(problem), untilted(f), stretched(receivers), threads);
    for (Index k = 0; k < values.size(); ++k) {
      values[k] += tilt_.dot(receivers.places[k]);
    }
    return values;
  }

  [[nodiscard]] Buffer<Polyline> rays(const PlacedProblem& problem, const NodeFunction& f,
                                      const Sites& receivers, int threads) const override {
    Buffer<Polyline> result =
        space_->rays(posed(problem), untilted(f), stretched(receivers), threads);
    for (Polyline& ray : result) {
      for (Vector3& place : ray) {
        place = stretch_.back(place);
      }
    }
    return result;
  }

 private:
  [[nodiscard]] Sites stretched(Sites sites) const {
    for (Vector3& place : sites.places) {
      place = stretch_(place);
    }
    return sites;
  }

  /// The problem for g.
  [[nodiscard]] PlacedProblem posed(PlacedProblem problem) const {
    Index source = 0;
    for (const Node u : problem.boundary) {
      problem.values[source++] -= tilt_.dot(points_[u]);
    }
    for (const Vector3& place : problem.points.places) {
      problem.values[source++] -= tilt_.dot(place);
    }
    problem.points = stretched(std::move(problem.points));
    return problem;
  }

  /// g from f.
  [[nodiscard]] NodeFunction untilted(const NodeFunction& f) const {
    return [this, &f](Index u) { return f(u) - tilt_.dot(points_[u]); };
  }

  const IndexedPoints& points_;
  Stretch stretch_;
  std::shared_ptr<const Space> space_;
  /// P b, for places.
  Vector3 tilt_{0, 0, 0};
};

}  // namespace eikonal::detail
