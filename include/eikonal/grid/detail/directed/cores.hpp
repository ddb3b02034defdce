#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/grid/detail/directed/medium.hpp>
#include <eikonal/grid/detail/directed/stencil_maker.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace eikonal::detail {

/// Seeds the *core* of a point source whose stencil is oblique: the nodes within two arms of it,
/// which get the costs of straight lines. So near the source the arms are too long to follow the
/// front, and the corners of the source's cell may all lie in slow directions.
template <Real Scalar>
class CoreSeeding {
 public:
  CoreSeeding(const GridProblem<Scalar>& problem, const DirectedMedium& medium)
      : problem_(problem), medium_(medium), maker_(medium), m_(medium.dimension()) {}

  /// Adds to `seeds` the core of the source that `first` belongs to.
  void plant(const Seed& first, std::vector<Seed>& seeds) {
    const Eigen::VectorXd place = problem_.place(first.source);
    if (const Index nearest = node_near(problem_.axes, place); !medium_.is_obstacle(nearest)) {
      maker_.move_to(nearest);
      double reach = 0;
      for (const Arm& arm : maker_.arms()) {
        reach = std::max(reach, arm.weight > 0 ? 2 * maker_.norm().even(arm.offset) : 0);
      }
      if (maker_.is_oblique()) {
        seed_core(place, reach, first.source, seeds);
      }
    }
  }

 private:
  /// `maker_` is at the source.
  void seed_core(const Eigen::VectorXd& center, double reach, Index source,
                 std::vector<Seed>& seeds) {
    GridIndices low;
    GridIndices counts;
    Index total = 1;
    for (Index k = 0; k < m_; ++k) {
      const Axis& axis = medium_.axis(k);
      const auto extent = static_cast<double>(axis.extent);
      const double half = std::min(reach * std::sqrt(maker_.dual()[k * (m_ + 1)]) * (1 + 1e-9),
                                   axis.periodic ? extent / 2 : extent);
      low[k] = std::lround(std::ceil(center[medium_.given_axis(k)] - half));
      counts[k] = std::lround(std::floor(center[medium_.given_axis(k)] + half)) - low[k] + 1;
      total *= counts[k];
    }
    Medium<Scalar> costs = problem_.medium();
    GridIndices at;
    Buffer<double> step(m_);
    for (Index number = 0; number < total; ++number) {
      Index u = 0;
      for (Index k = 0, rest = number; k < m_ && u >= 0; rest /= counts[k++]) {
        const Index index = low[k] + (rest % counts[k]);
        step[k] = static_cast<double>(index) - center[medium_.given_axis(k)];
        at[k] = medium_.axis(k).shifted(0, index);
        u = at[k] < 0 ? -1 : u + (at[k] * medium_.axis(k).stride);
      }
      if (u >= 0 && maker_.norm().even(step) <= 1.01 * reach && !medium_.is_obstacle(u) &&
          !medium_.is_boundary(u) && medium_.is_clear(u, at, [&](Index k) { return -step[k]; })) {
        seeds.push_back(problem_.seed_along_line(costs, source, center, u));
      }
    }
  }

  const GridProblem<Scalar>& problem_;
  const DirectedMedium& medium_;
  StencilMaker maker_;
  Index m_;
};

}  // namespace eikonal::detail
