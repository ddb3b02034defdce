#pragma once

#include <eikonal/grid/detail/high_order/marching_state.hpp>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace eikonal::detail::high_order {

/// Puts the sources into a `MarchingState`. One that is a point gets a `Cone`, and straight lines
/// to the nodes whose rings would reach past it.
template <Real Scalar, class Dimension>
class Seeding {
 public:
  Seeding(const GridProblem<Scalar>& problem, MarchingState<Dimension>& state)
      : problem_(problem),
        state_(state),
        m_(state.m),
        moving_(moving_coordinates(problem.axes)),
        medium_(problem.medium()) {}

  /// The seeds of a point source follow one another.
  void plant(const std::vector<Seed>& seeds) {
    Node cone = -1;
    bool has_plain_front = false;
    for (Index last = -1; const Seed& seed : seeds) {
      if (std::exchange(last, seed.source) != seed.source) {
        const bool is_point = !seed.fixed || state_.nodes[seed.node].role == Role::point;
        cone = is_point ? add_cone(seed.source) : -1;
        has_plain_front = has_plain_front || cone < 0;
        if (is_point) {
          seed_core(seed, cone);
        }
      }
      start(seed, cone);
    }
    state_.has_one_front = state_.cones.size() + (has_plain_front ? 1 : 0) <= 1;
  }

 private:
  using Role = MarchingNode::Role;

  void start(const Seed& seed, Node cone) {
    MarchingNode& node = state_.nodes[seed.node];
    if ((seed.fixed || !node.is_fixed()) && !state_.starts.contains(seed.node)) {
      state_.started.push_back(static_cast<Node>(seed.node));
    }
    if (seed.fixed) {
      node.take({seed.value, cone < 0 ? Estimate{}.mean_cost : node.potential, cone});
      state_.starts.insert_or_assign(seed.node, Start{seed, cone});
    } else if (!node.is_fixed()) {
      node.role = Role::seeded;
      Start& best = state_.starts.try_emplace(seed.node, Start{seed, cone}).first->second;
      best = seed.value < best.seed.value ? Start{seed, cone} : best;
    }
  }

  /// Adds the cone of a source, and returns its number; or −1 under a `step_cost`, which has none.
  Node add_cone(Index source) {
    if (state_.norms.kind() == NodeNorms<Dimension>::Kind::custom) {
      return -1;
    }
    const Eigen::VectorXd place = problem_.place(source);
    Cone<Dimension> cone{{}, problem_.sources.value(source), Buffer<double>(m_ * m_, 0), {}, {}, 0,
                         0};
    const std::vector<CellCorner> corners = problem_.corners_around(place);
    double total = 0;
    for (const CellCorner corner : corners) {
      total += corner.weight;
    }
    for (const auto [u, weight] : corners) {
      cone.potential += weight / total * state_.nodes[u].potential;
      for (Index k = 0; k < m_ * m_; ++k) {
        cone.gram[k] += weight / total * state_.norms.gram(u)[k];
      }
      for (Index k = 0; k < m_; ++k) {
        cone.tilt[k] += weight / total * state_.nodes[u].potential * state_.norms.one_form(u)[k];
      }
    }
    for (Index k = 0; k < m_; ++k) {
      cone.tip[k] = place[moving_[k].axis];
    }
    cone.inverse = cone.gram;
    invert_positive(cone.inverse.data(), m_);
    cone.least_cost = least_cost_ * cone.fit_to(m_, state_.norms.reference());
    state_.cones.push_back(std::move(cone));
    return static_cast<Node>(state_.cones.size() - 1);
  }

  /// Seeds the nodes within two arms of the source, in its inner and its fitted ring.
  void seed_core(const Seed& first, Node cone) {
    const Eigen::VectorXd place = problem_.place(first.source);
    const Index nearest = node_near(problem_.axes, place);
    // A line may not start in an obstacle, or pass through Γ.
    if (problem_.is_obstacle(nearest) || state_.nodes[nearest].is_near_boundary() ||
        !has_cubes<Dimension>) {
      return;
    }
    const WholeCells<Dimension> indices = state_.indices_of(nearest);
    Buffer<Index> seen(1, nearest);
    const auto reach = [&](const WholeCells<Dimension>& offset) {
      Index u = nearest;
      for (Index k = 0; k < m_ && u >= 0; ++k) {
        u = state_.axis(k).neighbor(u, indices[k], offset[k]);
      }
      if (u < 0 || state_.nodes[u].is_fixed() ||
          std::find(seen.begin(), seen.end(), u) != seen.end()) {
        return;
      }
      seen.push_back(u);
      const Seed seed = problem_.seed_along_line(medium_, first.source, place, u);
      if (seed.value < infinity<double> && !state_.nodes[u].is_near_boundary()) {
        start(seed, cone);
      }
    };
    const auto cover = [&](const Ring<Dimension>& ring, const WholeCells<Dimension>& center) {
      reach(center);
      for (const Arm<Dimension>& a : ring.arms) {
        for (const auto* b = &a; b != ring.arms.end(); ++b) {
          reach(shifted(shifted(center, a), *b));
        }
      }
    };
    cover(state_.rings.inner(), {});
    if (const Ring<Dimension>& fitted = state_.rings.fitted(nearest);
        &fitted != &state_.rings.inner()) {
      cover(fitted, closest_offset(fitted, nearest, place));
    }
  }

  [[nodiscard]] WholeCells<Dimension> shifted(WholeCells<Dimension> offset,
                                              const Arm<Dimension>& arm) const {
    for (Index k = 0; k < m_; ++k) {
      offset[k] += arm.end.offset[k];
    }
    return offset;
  }

  /// The offset from `nearest` to the node that is closest to a place under the norm at `nearest`.
  [[nodiscard]] WholeCells<Dimension> closest_offset(const Ring<Dimension>& ring, Index nearest,
                                                     const Eigen::VectorXd& place) const {
    const auto square = [&](const WholeCells<Dimension>& offset) {
      Cells<Dimension> gap{};
      for (Index k = 0; k < m_; ++k) {
        const double part = place[moving_[k].axis];
        gap[k] = offset[k] - (part - std::round(part));
      }
      return square_under(m_, state_.norms.gram(nearest), gap);
    };
    WholeCells<Dimension> best{};
    for (bool has_moved = true; std::exchange(has_moved, false);) {
      for (const Arm<Dimension>& arm : ring.arms) {
        if (square(shifted(best, arm)) < square(best)) {
          best = shifted(best, arm);
          has_moved = true;
        }
      }
    }
    return best;
  }

  using Start = typename MarchingState<Dimension>::Start;

  const GridProblem<Scalar>& problem_;
  MarchingState<Dimension>& state_;
  Dimension m_;
  Buffer<LocalNorm::Coordinate> moving_;
  Medium<Scalar> medium_;
  /// A lower bound on the cost of a step, divided by its length under the reference norm.
  double least_cost_ = problem_.data.potential.values().minCoeff() * state_.norms.least_stretch();
};

}  // namespace eikonal::detail::high_order
