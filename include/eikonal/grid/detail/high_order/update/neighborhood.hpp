#pragma once

#include <eikonal/grid/detail/high_order/marching_state.hpp>

#include <algorithm>

namespace eikonal::detail::high_order {

/// The nodes of a ring around one node, and what its arms cost: what a `Medium` gives, by table.
template <class Dimension>
class Neighborhood {
 public:
  explicit Neighborhood(const MarchingState<Dimension>& state)
      : state_(&state),
        nodes_(state.nodes.data()),
        is_shared_(state.norms.kind() == NodeNorms<Dimension>::Kind::shared),
        is_custom_(state.norms.kind() == NodeNorms<Dimension>::Kind::custom) {}

  void move_to(Index u) {
    center_ = u;
    indices_ = state_->indices_of(u);
  }

  /// Only the places of this ring may be asked for, until the next is entered. In smooth ground no
  /// contact has a wall.
  void enter(const Ring<Dimension>& ring, bool is_rough) {
    ring_ = &ring;
    arms_ = ring.arms.data();
    is_rough_ = is_rough;
    is_interior_ = true;
    for (Index k = 0; k < state_->m; ++k) {
      const int reach = ring.reach[k] * (is_rough ? 1 : 3);
      is_interior_ = is_interior_ && indices_[k] >= reach &&
                     Index{indices_[k]} + reach < state_->axis(k).extent;
    }
  }

  [[nodiscard]] Index center() const { return center_; }
  [[nodiscard]] const WholeCells<Dimension>& indices() const { return indices_; }
  /// Whether all nodes have one norm.
  [[nodiscard]] bool is_shared() const { return is_shared_; }

  [[nodiscard]] bool is_custom() const { return is_custom_; }
  /// Whether the ring lies well within the grid.
  [[nodiscard]] bool is_interior() const { return is_interior_; }
  [[nodiscard]] bool is_rough() const { return is_rough_; }
  [[nodiscard]] const Ring<Dimension>& ring() const { return *ring_; }
  [[nodiscard]] const Arm<Dimension>& arm(Index i) const { return arms_[i]; }

  /// From a foot to the node. Its size may be given, if the compiler knows it.
  [[nodiscard]] Cells<Dimension> step_from(const Foot<Dimension>& foot) const {
    return step_from(foot, foot.size);
  }
  [[nodiscard]] Cells<Dimension> step_from(const Foot<Dimension>& foot, auto size) const {
    Cells<Dimension> step{};
    for (Index i = 0; i < size; ++i) {
      for (Index k = 0; k < state_->m; ++k) {
        step[k] += foot.weights[i] * arm(foot.arms[i]).step[k];
      }
    }
    return step;
  }

  /// vᵀ A v for the node's norm. Of a user's function, the square of all of it.
  [[nodiscard]] double square(const Cells<Dimension>& step) const {
    return is_custom_ ? std::pow(state_->norms.length(center_, step), 2)
                      : square_under(state_->m, state_->norms.gram(center_), step);
  }

  /// The inner product that goes with it.
  [[nodiscard]] double product(const Cells<Dimension>& a, const Cells<Dimension>& b) const {
    if (is_custom_) [[unlikely]] {
      Cells<Dimension> sum = a;
      for (Index k = 0; k < state_->m; ++k) {
        sum[k] += b[k];
      }
      return (square(sum) - square(a) - square(b)) / 2;
    }
    return dot(state_->m, times(state_->m, state_->norms.gram(center_), a), b);
  }

  /// b · v for the node's norm.
  [[nodiscard]] double drift(const Cells<Dimension>& step) const {
    return dot(state_->m, state_->norms.one_form(center_), step);
  }

  [[nodiscard]] Index node(const Relative<Dimension>& place) const {
    if (is_interior_) [[likely]] {
      return center_ + place.shift;
    }
    return state_->node_at(indices_, place.offset);
  }

  /// What a step would cost in the voxel of a node.
  [[nodiscard]] double cost_at(Index u, const Cells<Dimension>& step) const {
    const double potential = nodes_[u].potential;
    const double length = potential < infinity<double> ? state_->norms.length(u, step) : potential;
    return length < infinity<double> ? potential * length : length;
  }

  /// The mean along an arm, which ends at the given node, of what a step costs. It leaves out the
  /// walls of its contacts.
  [[nodiscard]] double mean_cost(const Arm<Dimension>& arm, Index end,
                                 const Cells<Dimension>& step) const {
    return mean_along(arm, end, [&](Index u) { return cost_at(u, step); });
  }

  /// The same for P.
  [[nodiscard]] double mean_potential(const Arm<Dimension>& arm, Index end) const {
    return mean_along(arm, end, [&](Index u) { return nodes_[u].potential; });
  }

  /// What those walls add to them.
  [[nodiscard]] double wall_cost(const Arm<Dimension>& arm, Index end,
                                 const Cells<Dimension>& step) const {
    return sum_of_walls(arm, end, [&](Index u) { return cost_at(u, step); });
  }
  [[nodiscard]] double wall_potential(const Arm<Dimension>& arm, Index end) const {
    return sum_of_walls(arm, end, [&](Index u) { return nodes_[u].potential; });
  }

  /// All of what a step costs on average along an arm.
  [[nodiscard, gnu::noinline]] double cost_along(const Arm<Dimension>& arm, Index end,
                                                 const Cells<Dimension>& step) const {
    return mean_cost(arm, end, step) + wall_cost(arm, end, step);
  }

  /// In smooth ground, by how much the mean over a foot's arms exceeds the cost of its own step,
  /// which runs between them. `length` is that of the step under a shared norm, and `link(i, j)` is
  /// the one between two corners.
  template <class Size, class LinkOf>
  [[nodiscard]] double excess_of_arms(Size size, const Foot<Dimension>& foot,
                                      const Cells<Dimension>& step, double length,
                                      const LinkOf& link) const {
    const auto cost = [&](Index u) {
      return is_shared_ ? nodes_[u].potential * length : cost_at(u, step);
    };
    const double own = cost(center_);
    double sum = 0;
    for (Index i = 1; i < size; ++i) {
      for (Index j = 0; j < i; ++j) {
        const auto& [before, after] = link(i, j).across;
        const double bend = (cost(node(before)) - own) + (cost(node(after)) - own);
        sum += bend < infinity<double> ? foot.weights[i] * foot.weights[j] * bend : 0;
      }
    }
    return sum / 6;
  }

  /// The cost of an arm the other way, from the node to its end.
  [[nodiscard]] double outward_cost(const Arm<Dimension>& arm, Index end) const {
    if (is_shared_) {
      return arm.length * (mean_potential(arm, end) + wall_potential(arm, end));
    }
    Cells<Dimension> step;
    for (Index k = 0; k < state_->m; ++k) {
      step[k] = -arm.step[k];
    }
    return cost_along(arm, end, step);
  }

  /// Calls `visit(u, share, cost(u))` for the voxels of an arm but the node's own, which has the
  /// rest of the shares.
  template <class Cost, class Visitor>
  void for_each_voxel(const Arm<Dimension>& arm, Index end, const Cost& cost,
                      const Visitor& visit) const {
    // Between neighbors in smooth ground, the trapezoid rule gets Gregory's correction.
    if (!is_rough_ && arm.voxels.empty()) {
      if (const Index opposite = node(arm.opposite);
          nodes_[opposite].potential < infinity<double>) {
        visit(end, 5.0 / 12, cost(end));
        visit(opposite, -1.0 / 12, cost(opposite));
        return;
      }
    }
    visit(end, arm.end_share, cost(end));
    for (const auto& [place, share] : arm.voxels) {
      const Index u = node(place);
      visit(u, share, is_boundary(u) ? infinity<double> : cost(u));
    }
  }

  /// The same for its walls, whose shares add up to 0.
  template <class Cost, class Visitor>
  void for_each_wall(const Arm<Dimension>& arm, Index end, const Cost& cost,
                     const Visitor& visit) const {
    if (!is_rough_) {
      return;
    }
    // An arm may not slip between two nodes of Γ, except on its way to a third.
    const bool is_barred_by_boundary = !is_boundary(end);
    for (const auto& contact : arm.contacts) {
      const auto costlier = [&](const auto& two, bool is_wall) {
        const auto priced = [&](Index u) {
          return Priced{u, is_wall && is_boundary(u) ? infinity<double> : cost(u)};
        };
        const Priced first = priced(node(two[0]));
        return two[1].shift == two[0].shift && is_interior_ ? first
                                                            : std::max(first, priced(node(two[1])));
      };
      const Priced ends = costlier(contact.ends, false);
      Priced wall{-1, infinity<double>};
      for (const auto* way = contact.ways.begin(); way != contact.ways.end() && ends < wall;
           ++way) {
        wall = std::min(costlier(*way, is_barred_by_boundary), wall);
      }
      if (ends < wall) {
        visit(wall.node, contact.share, wall.cost);
        visit(ends.node, -contact.share, ends.cost);
      }
    }
  }

 private:
  struct Priced {
    Index node;
    double cost;

    friend bool operator<(const Priced& a, const Priced& b) { return a.cost < b.cost; }
  };

  [[nodiscard]] bool is_boundary(Index u) const {
    return nodes_[u].role == MarchingNode::Role::boundary;
  }

  /// It is exact in a uniform medium.
  template <class Cost>
  [[nodiscard]] double mean_along(const Arm<Dimension>& arm, Index end, const Cost& cost) const {
    const double own = cost(center_);
    double excess = 0;
    for_each_voxel(arm, end, cost,
                   [&](Index /*u*/, double share, double each) { excess += share * (each - own); });
    return own < infinity<double> ? own + excess : own;
  }

  template <class Cost>
  [[nodiscard]] double sum_of_walls(const Arm<Dimension>& arm, Index end, const Cost& cost) const {
    double sum = 0;
    for_each_wall(arm, end, cost,
                  [&](Index /*u*/, double share, double each) { sum += share * each; });
    return sum;
  }

  const MarchingState<Dimension>* state_;
  const MarchingNode* nodes_;
  bool is_shared_;
  bool is_custom_;
  const Ring<Dimension>* ring_ = nullptr;
  const Arm<Dimension>* arms_ = nullptr;
  bool is_rough_ = false;
  Index center_ = 0;
  WholeCells<Dimension> indices_{};
  bool is_interior_ = false;
};

}  // namespace eikonal::detail::high_order
