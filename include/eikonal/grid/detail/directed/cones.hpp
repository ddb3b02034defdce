#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/grid/detail/cell.hpp>
#include <eikonal/grid/detail/directed/ground.hpp>
#include <eikonal/grid/detail/directed/stencil_maker.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace eikonal::detail {

/// The shape of f about a point source: its value, plus √(yᵀ G y) for a step y from it, plus a
/// linear part.
struct Cone {
  /// In fractional indices along the moving axes. Empty if the source is no point.
  Buffer<double> place;
  /// G = P² A, row by row.
  Buffer<double> gram;
  /// Within this time of the source, arms are too long to follow the cone.
  double core = 0;
};

/// Finds the cones of sources, and seeds their cores along straight lines.
template <Real Scalar>
class ConeMaker {
 public:
  ConeMaker(const GridProblem<Scalar>& problem, const Ground& ground)
      : problem_(problem), ground_(ground), maker_(ground), m_(ground.dimension()) {}

  /// Whether the stencil at a source is oblique.
  bool is_oblique(const Seed& seed) {
    maker_.move_to(seed.node);
    return maker_.is_oblique();
  }

  /// `seed` is one of a point's. Adds the seeds of the core.
  Cone make(const Seed& seed, std::vector<Seed>& seeds) {
    const Eigen::VectorXd place = problem_.place(seed.source);
    Cone cone{Buffer<double>(m_), Buffer<double>(m_ * m_, 0)};
    for (Index k = 0; k < m_; ++k) {
      cone.place[k] = place[ground_.given_axis(k)];
    }
    const auto corners =
        open_corners(problem_.axes, place, [&](Index u) { return !ground_.is_obstacle(u); });
    for (const auto [u, weight] : corners) {
      maker_.move_to(u);
      for (Index k = 0; k < m_ * m_; ++k) {
        cone.gram[k] += weight * std::pow(ground_.potential(u), 2) * maker_.norm().gram()[k];
      }
    }
    maker_.move_to(corners[0].node);
    double reach = 0;
    for (const Arm& arm : maker_.arms()) {
      reach = std::max(reach, arm.weight > 0 ? 2 * maker_.norm().even(arm.offset) : 0);
    }
    cone.core = reach * ground_.potential(corners[0].node);
    if (!ground_.is_obstacle(node_near(problem_.axes, place))) {
      seed_core(cone, reach, seed.source, seeds);
    }
    return cone;
  }

 private:
  /// `maker_` is at the source.
  void seed_core(const Cone& cone, double reach, Index source, std::vector<Seed>& seeds) {
    GridIndices low;
    GridIndices counts;
    Index total = 1;
    for (Index k = 0; k < m_; ++k) {
      const Axis& axis = ground_.axis(k);
      const auto extent = static_cast<double>(axis.extent);
      const double half = std::min(reach * std::sqrt(maker_.dual()[k * (m_ + 1)]) * (1 + 1e-9),
                                   axis.periodic ? extent / 2 : extent);
      low[k] = std::lround(std::ceil(cone.place[k] - half));
      counts[k] = std::lround(std::floor(cone.place[k] + half)) - low[k] + 1;
      total *= counts[k];
    }
    const Eigen::VectorXd center = problem_.place(source);
    const double potential = interpolate_at(problem_.axes, problem_.data.potential, center);
    GridIndices at;
    Buffer<double> step(m_);
    for (Index number = 0; number < total; ++number) {
      Index u = 0;
      for (Index k = 0, rest = number; k < m_ && u >= 0; rest /= counts[k++]) {
        const Index index = low[k] + (rest % counts[k]);
        step[k] = static_cast<double>(index) - cone.place[k];
        at[k] = ground_.axis(k).shifted(0, index);
        u = at[k] < 0 ? -1 : u + (at[k] * ground_.axis(k).stride);
      }
      if (u >= 0 && maker_.norm().even(step) <= 1.01 * reach && !ground_.is_obstacle(u) &&
          !ground_.is_boundary(u) && ground_.is_clear(u, at, [&](Index k) { return -step[k]; })) {
        const double mean = (potential + ground_.potential(u)) / 2;
        seeds.push_back(
            {u, problem_.sources.value(source) + (problem_.length_between(center, u) * mean),
             source, false, mean});
      }
    }
  }

  const GridProblem<Scalar>& problem_;
  const Ground& ground_;
  StencilMaker maker_;
  Index m_;
};

}  // namespace eikonal::detail
