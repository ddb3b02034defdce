#pragma once

#include <eikonal/core/detail/containers/lazy.hpp>
#include <eikonal/points/detail/fit/sphere_fit.hpp>
#include <eikonal/points/detail/point_marching.hpp>
#include <eikonal/points/detail/point_sources.hpp>
#include <eikonal/points/detail/ray_tracer.hpp>
#include <eikonal/spatial/detail/space/last_legs.hpp>
#include <eikonal/spatial/detail/space/space.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <tuple>

namespace eikonal::detail {

/// The manifold that the points of a graph sample, as its space. The graph must outlive this.
template <Real Scalar>
class PointSpace final : public Space {
 public:
  explicit PointSpace(const GraphStorage<Scalar>& graph)
      : graph_(graph), points_(&graph.embedding.points), unit_(graph.embedding.unit) {}

  PointSpace(const PointManifold<Scalar>& plain, const Stretch& stretch, int threads)
      : graph_(plain.graph()), points_(&stretched_), unit_(plain.unit() * stretch.scale()) {
    stretched_.places.resize(plain.size());
    parallel_for_each(plain.size(), threads,
                      [&](Index u) { stretched_.places[u] = stretch(plain.point(u)); });
    std::ignore = frames_.get([&] { return plain.find_frames(&stretch, threads); });
  }

  [[nodiscard]] std::optional<Vector3> nearest(const Vector3& place) const override {
    const Spot spot = spot_near(view(), place);
    return spot.is_among_points() ? std::optional(spot.place) : std::nullopt;
  }

  [[nodiscard]] Buffer<PointSeed> seeds(const PlacedProblem& problem,
                                        const Sites& sites) const override {
    const PointManifold<Scalar> manifold = view();
    PointMedium<Scalar> medium(manifold, problem);
    return point_seeds(manifold, medium, sites);
  }

  [[nodiscard]] Settled<double> solve(const PlacedProblem& problem,
                                      const StationaryOptions& options,
                                      Cutoff& cutoff) const override {
    keep_frames(options.threads);
    const PointManifold<Scalar> manifold = view();
    return PointMarching<Scalar>(manifold, problem, options.threads).run(cutoff);
  }

  [[nodiscard]] Buffer<double> values_at(const PlacedProblem& problem, const NodeFunction& f,
                                         const Sites& receivers, int threads) const override {
    const PointManifold<Scalar> manifold = view_for(receivers, threads);
    PointMedium<Scalar> shared(manifold, problem);
    const LastLegs<> legs(problem, point_seeds(manifold, shared, problem.points), f, unit_);
    const Buffer<Spot> spots = locate(manifold, shared, receivers);
    Buffer<double> values(spots.size());
    parallel_for_with(spots.size(), receivers_a_thread, threads, [&] {
      return [&, medium = PointMedium<Scalar>(manifold, problem)](Index k) mutable {
        values[k] = value_at(manifold, medium, f, legs, spots[k]);
      };
    });
    return values;
  }

  [[nodiscard]] Buffer<Polyline> rays(const PlacedProblem& problem, const NodeFunction& f,
                                      const Sites& receivers, int threads) const override {
    const PointManifold<Scalar> manifold = view_for(receivers, threads);
    const Buffer<Spot> spots = locate(manifold, PointMedium<Scalar>(manifold, problem), receivers);
    Buffer<Polyline> result(spots.size());
    parallel_for_with(spots.size(), 1, threads, [&] {
      return [&, tracer = PointRayTracer<Scalar>(manifold, problem, f)](Index k) mutable {
        result[k] = tracer.trace(spots[k]);
      };
    });
    return result;
  }

 private:
  static constexpr Index receivers_a_thread = 64;
  /// About how many frames it takes to read one receiver, if none are kept.
  static constexpr Index frames_a_receiver = 256;

  [[nodiscard]] PointManifold<Scalar> view() const {
    return {graph_, *points_, unit_, frames_.peek()};
  }

  void keep_frames(int threads) const {
    std::ignore = frames_.get([&] { return view().find_frames(nullptr, threads); });
  }

  [[nodiscard]] PointManifold<Scalar> view_for(const Sites& receivers, int threads) const {
    if (receivers.places.size() * frames_a_receiver > graph_.ordering.size()) {
      keep_frames(threads);
    }
    return view();
  }

  /// The value at a receiver. A straight last leg from a node misses the ray by an angle, and so is
  /// late. Two fitted spheres may improve on it: one at the nearest node, and, in case fronts meet
  /// there, one through the lower neighbors of the node where the best leg starts.
  static double value_at(const PointManifold<Scalar>& manifold, PointMedium<Scalar>& medium,
                         const NodeFunction& f, const LastLegs<>& legs, const Spot& spot) {
    Buffer<PointSeed> around;
    add_seeds(manifold, medium, spot, 0, around);
    const LastLeg leg = legs.best(around);
    if (leg.node < 0 || leg.is_from_source) {
      return legs.raised(leg.value, around);
    }
    const auto carried = [&](Index u, const Vector3& step, double ceiling) {
      const Vector3 flat = unit_or_zero(manifold.frame(u).project(step)) * step.norm();
      const double rise = SphereFit(manifold, medium, f, u, ceiling).rise(flat);
      const double mean = (medium.potential(u) + medium.potential(spot.node)) / 2;
      return std::isinf(rise) ? rise : f(u) + (mean * manifold.unit() * rise);
    };
    const double least =
        std::min({leg.value, carried(leg.node, leg.step, f(leg.node)),
                  carried(spot.node, spot.place - manifold.point(spot.node), infinity<double>)});
    return legs.raised(least, around);
  }

  [[nodiscard]] std::shared_ptr<const Space> make_stretched(const Stretch& stretch,
                                                            int threads) const override {
    return std::make_shared<PointSpace>(view(), stretch, threads);
  }

  const GraphStorage<Scalar>& graph_;
  IndexedPoints stretched_;
  const IndexedPoints* points_;
  double unit_;
  Lazy<Frames> frames_;
};

/// The space of a graph that has one.
template <Real Scalar>
const std::shared_ptr<const Space>& space_of(const Graph<Scalar>& graph) {
  const Embedding& embedding = outline_of(graph).embedding;
  return embedding.own_space ? embedding.own_space : embedding.sampled_space.get([&] {
    return std::make_shared<PointSpace<Scalar>>(storage_of(graph));
  });
}

}  // namespace eikonal::detail
