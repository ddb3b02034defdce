#pragma once

#include <eikonal/grid/detail/high_order/update/neighborhood.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

namespace eikonal::detail::high_order {

/// What the arms of a ring offer a node. Most are far from the best, so each first gets a lower
/// bound from P alone, and is *priced* in full only on demand.
template <class Dimension>
class RingEnds {
 public:
  struct End {
    /// f there, plus the cost of the arm; +∞ if it is unknown or barred.
    double total;
    /// That cost, over what the arm would cost at the node for P = 1.
    double potential;
    /// Under the even part of the node's norm.
    double length;
    Node node;
    /// Until it is, those three are lower bounds.
    bool is_priced;
  };

  RingEnds(const MarchingState<Dimension>& state, const Neighborhood<Dimension>& around)
      : nodes_(state.nodes.data()), around_(around) {}

  /// Bounds the arms of the ring that the neighborhood has entered. Returns the best one, priced,
  /// or −1.
  [[gnu::flatten]] Index gather() {
    const Ring<Dimension>& ring = around_.ring();
    const bool is_plain = around_.is_interior() && around_.is_rough() && !ring.lines.empty() &&
                          !nodes_[around_.center()].is_near_boundary();
    count_ = 0;
    costliest_ = 0;
    if (!is_plain) {
      bound_anywhere();
    } else if (ring.has_long_arms) {
      bound_by_lines<Line<Dimension>::most_voxels>();
    } else {
      bound_by_lines<0>();
    }
    while (true) {
      Index best = -1;
      double least = infinity<double>;
      for (const std::uint8_t i : known()) {
        best = ends_[i].total < least ? i : best;
        least = std::min(least, ends_[i].total);
      }
      if (best < 0 || priced(best).total == least) {
        return best;
      }
    }
  }

  /// The arms whose ends are known.
  [[nodiscard]] std::span<const std::uint8_t> known() const {
    return {known_.data(), static_cast<std::size_t>(count_)};
  }

  /// The greatest mean P along any of them that is not barred.
  [[nodiscard]] double costliest() const { return costliest_; }

  const End& operator[](Index i) const { return ends_[i]; }

  const End& priced(Index i) {
    End& end = ends_[i];
    if (!end.is_priced && end.total < infinity<double>) {
      price(around_.arm(i), end);
    }
    return end;
  }

 private:
  void bound(Index i, double potential, double length, bool is_priced) {
    End& end = ends_[i];
    end.potential = potential;
    end.length = length;
    end.total = potential < infinity<double> ? end.total + (potential * length) : potential;
    end.is_priced = is_priced;
    costliest_ = std::max(costliest_, potential < infinity<double> ? potential : 0);
  }

  template <class NodeOf>
  void find_known(const NodeOf& node_of) {
    Index count = 0;
    for (Index i = 0, arms = around_.ring().arms.size(); i < arms; ++i) {
      const Index node = node_of(i);
      ends_[i].node = static_cast<Node>(node);
      ends_[i].total = nodes_[node].value;
      known_[count] = static_cast<std::uint8_t>(i);
      count += static_cast<Index>(nodes_[node].value < infinity<double>);
    }
    count_ = count;
  }

  void bound_anywhere() {
    find_known([&](Index i) { return around_.node(around_.arm(i).end); });
    for (const std::uint8_t i : known()) {
      const Arm<Dimension>& arm = around_.arm(i);
      // Gregory's correction is no sum of positive parts.
      const bool has_bound = around_.is_shared() || around_.is_rough();
      bound(i, around_.mean_potential(arm, ends_[i].node), has_bound ? arm.length : 0,
            around_.is_shared() && arm.contacts.empty());
    }
  }

  /// The same without a branch, where the arms meet no edge and no Γ.
  template <Index voxels>
  void bound_by_lines() {
    const Line<Dimension>* const lines = around_.ring().lines.data();
    const Index center = around_.center();
    find_known([&](Index i) { return center + lines[i].end; });
    const MarchingNode* const here = nodes_ + center;
    const double own = here->potential;
    const bool is_shared = around_.is_shared();
    for (const std::uint8_t i : known()) {
      const Line<Dimension>& line = lines[i];
      double excess = line.end_share * (here[line.end].potential - own);
      for (Index k = 0; k < voxels; ++k) {
        excess += line.shares[k] * (here[line.shifts[k]].potential - own);
      }
      bound(i, own + excess, line.length, is_shared && !line.has_contacts);
    }
  }

  [[gnu::noinline]] void price(const Arm<Dimension>& arm, End& end) const {
    end.is_priced = true;
    if (around_.is_shared()) {
      const double wall = around_.wall_potential(arm, end.node);
      end.potential += wall;
      end.total += wall * end.length;
      return;
    }
    const double cost = around_.cost_along(arm, end.node, arm.step);
    end.length = std::sqrt(around_.square(arm.step));
    end.potential = cost / (end.length + around_.drift(arm.step));
    end.total = nodes_[end.node].value + cost;
  }

  const MarchingNode* nodes_;
  const Neighborhood<Dimension>& around_;
  PerAxis<End, most_arms> ends_{};
  PerAxis<std::uint8_t, most_arms + 1> known_{};
  Index count_ = 0;
  double costliest_ = 0;
};

}  // namespace eikonal::detail::high_order
