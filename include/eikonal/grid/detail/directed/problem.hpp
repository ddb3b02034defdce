#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/upstream_order.hpp>
#include <eikonal/grid/detail/characteristics.hpp>
#include <eikonal/grid/detail/directed/cones.hpp>
#include <eikonal/grid/detail/directed/scheme.hpp>
#include <eikonal/grid/detail/neighbors.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// A problem with a metric or a drift, laid out on its grid. The `GridProblem` must outlive it.
template <Real Scalar>
struct DirectedProblem {
  Ground ground;
  Stencils stencils;
  DirectedScheme scheme{ground, stencils};
  /// With the cores of the `cones`.
  std::vector<Seed> seeds;
  /// One for each source. First order needs only those of point sources with an oblique stencil,
  /// whose cell's corners may all lie the slow way.
  Buffer<Cone> cones;

  DirectedProblem(const GridProblem<Scalar>& problem, const Anisotropy& fields,
                  const std::vector<Seed>& given, Order order, int threads)
      : ground(problem, fields, given, threads),
        stencils(ground, order, threads),
        cones(problem.sources.size()) {
    ConeMaker<Scalar> maker(problem, ground);
    const auto is_boundary = [&](Index u) { return ground.is_boundary(u); };
    for (Index last = -1; const Seed& seed : given) {
      const bool is_new = std::exchange(last, seed.source) != seed.source;
      const bool has_cone =
          seed.fixed ? order == Order::high && is_isolated(ground.axes(), seed.node, is_boundary)
                     : order == Order::high || maker.is_oblique(seed);
      if (is_new && has_cone) {
        cones[seed.source] = maker.make(seed, seeds);
      }
    }
    seeds.insert(seeds.end(), given.begin(), given.end());
  }
};

/// Tells `follow_characteristics` who takes its value from whom under a `DirectedScheme`.
template <Real Scalar>
class DirectedUpwind {
 public:
  DirectedUpwind(const DirectedScheme& scheme, const Scalar* f)
      : scheme_(scheme), f_(f), order_(scheme.ground().size()) {}

  template <class Visitor>
  void for_each_neighbor(Index u, const Visitor& visit) const {
    scheme_.stencils().for_each_dependent(u, visit);
  }

  /// Calls `settle(v)` for the nodes upstream of u that are still open, and then for u.
  template <class IsOpen, class Settle>
  void catch_up(Index u, const IsOpen& is_open, const Settle& settle) {
    const Index listed = order_.nodes().size();
    order_.add(u, [&](Index v, const auto& visit) {
      if (is_open(v)) {
        for (const auto& pull : pulls(v)) {
          visit(pull.node);
        }
      }
    });
    std::for_each(order_.nodes().begin() + listed, order_.nodes().end(), settle);
    settle(u);
  }

  /// Where f is flat, all known neighbors count alike.
  template <class IsKnown>
  void find_parents(Index u, const IsKnown& is_known, std::vector<Parent>& parents) {
    for (const auto& pull : pulls(u)) {
      if (is_known(pull.node)) {
        parents.push_back({pull.node, pull.weight});
      }
    }
    if (parents.empty()) {
      for_each_neighbor(u, [&](Index v) {
        if (is_known(v)) {
          parents.push_back({v, 0});
        }
      });
    }
  }

 private:
  auto pulls(Index u) {
    scheme_.measure(u, f_, scheme_.ground().potential(u), slope_);
    return slope_.pulls();
  }

  const DirectedScheme& scheme_;
  const Scalar* f_;
  UpstreamOrder order_;
  DirectedScheme::Slope slope_;
};

/// Calls `use(seeds, upwind)` with what `follow_characteristics` needs for a solution f.
template <Real Scalar, class Use>
auto with_upwind(const GridProblem<Scalar>& problem, const Vector<Scalar>& f, int threads,
                 const Use& use) {
  if (!problem.fields) {
    return use(problem.seeds, AxisUpwind<Scalar>(problem.axes, f));
  }
  const DirectedProblem<Scalar> directed(problem, *problem.fields, problem.seeds, Order::high,
                                         threads);
  return use(directed.seeds, DirectedUpwind<Scalar>(directed.scheme, f.data()));
}

}  // namespace eikonal::detail
