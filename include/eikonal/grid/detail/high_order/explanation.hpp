#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/grid/detail/derivatives/seed_rates.hpp>
#include <eikonal/grid/detail/high_order/history.hpp>
#include <eikonal/grid/detail/high_order/update/hopf_lax.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

namespace eikonal::detail::high_order {

/// Tells how a solved node's value depends on other values and on P, by solving it once more.
///
/// The foot minimizes the value, so its own motion adds nothing to the derivative. The small part
/// of the value that comes from a cone's sag is spread over the derivatives by P.
template <Real Scalar, class Dimension>
class Explanation {
 public:
  Explanation(const GridProblem<Scalar>& problem, const MarchingState<Dimension>& state,
              const History& history)
      : problem_(problem),
        state_(state),
        update_(state),
        around_(update_.neighborhood()),
        turns_(history.last_rounds(state.nodes.size())) {
    if (problem.fields && problem.fields->has_drift()) {
      norm_.emplace(*problem.fields, moving_coordinates(problem.axes));
    }
  }

  /// Explains a reached node. Returns the number of the source if the node's value is that of a
  /// straight line from one, and otherwise −1. Without `bends`, the second differences are left
  /// out, and the node depends on the ends of its foot alone.
  Index explain(Index u, Dependence& dependence, bool bends) {
    const MarchingNode& node = state_.nodes[u];
    if (!node.is_fixed()) {
      const auto center = static_cast<Node>(u);
      update_.solve({&center, 1});
    }
    if (node.is_fixed() || update_.start(0) != nullptr) {
      const Seed& seed = state_.starts.at(u).seed;
      explain_seed(problem_, seed, dependence);
      return seed.source;
    }
    double cost = 0;
    update_.for_each_arrival(0, [&](const Arrival<Dimension>& arrival, double share) {
      cost += add_foot(arrival.foot, share, dependence);
    });
    const auto has_end = [&](const auto& holds) {
      return std::any_of(dependence.values.begin(), dependence.values.end(),
                         [&](const Partial& end) { return end.rate > 0 && holds(end.node); });
    };
    if (!has_end([&](Index v) { return turns_[v] < turns_[u]; })) {
      const bool is_flat = !has_end([&](Index v) { return state_.nodes[v].value < node.value; });
      cost = add_way_out(is_flat ? 1 : leak, cost, dependence);
    } else if (bends) {
      update_.for_each_arrival(0, [&](const Arrival<Dimension>& arrival, double share) {
        add_bends(arrival, share, dependence.values);
      });
    }
    double rise = 0;
    for (const auto [v, rate] : dependence.values) {
      rise += rate * (node.value - state_.nodes[v].value);
    }
    for (Partial& payer : dependence.potentials) {
      payer.rate *= cost > 0 ? rise / cost : 1;
    }
    return -1;
  }

 private:
  /// The share that `add_way_out` moves. It is enough for the weight that circles in a loop of
  /// nodes to drain soon, and small against the scheme's error at such nodes.
  static constexpr double leak = 0.05;

  /// Adds the derivatives through one foot, times `share`. Returns its cost, times `share` too.
  double add_foot(const Foot<Dimension>& foot, double share, Dependence& dependence) {
    const Steps<Dimension> steps = around_.ring().step_from(foot);
    const Cells<Dimension> step = in_lane(state_.m, steps, 0);
    const auto costs = step_costs(around_, steps, around_.used());
    double sum = 0;
    for (Index i = 0; i < foot.size; ++i) {
      const Arm<Dimension>& arm = around_.arm(foot.arms[i]);
      const double weight = share * foot.weights[i];
      dependence.values.push_back({node(arm.end), weight});
      sum += weight * costs.along(arm)[0];
      costs.for_each_share(arm, 0, [&](Index v, double part) {
        dependence.potentials.push_back({v, weight * part * rate_at(v, step)});
      });
    }
    return sum;
  }

  [[nodiscard]] Index node(const Relative<Dimension>& place) const {
    return around_.node(place, 0);
  }

  /// The derivative by P of what a step costs at a node.
  double rate_at(Index v, const Cells<Dimension>& step) {
    if (!norm_) {
      return state_.norms.length(v, step);
    }
    norm_->move_to(v, state_.nodes[v].potential);
    return norm_->rate(step);
  }

  /// Nodes may be one another's best ends, as where steps cost nothing. So a node whose ends were
  /// all solved after it moves `share` of its dependence to the best end that was solved before it.
  /// Returns the cost, mixed in the same way.
  double add_way_out(double share, double cost, Dependence& dependence) {
    const Index u = around_.center(0);
    Arrival<Dimension> best;
    double least = infinity<double>;
    state_.rings.for_each_rough(u, [&](const Ring<Dimension>& ring) {
      around_.enter(ring, true);
      for (Index i = 0; i < ring.arms.size(); ++i) {
        const Arm<Dimension>& arm = ring.arms[i];
        if (const Index v = node(arm.end);
            turns_[v] < turns_[u] && state_.nodes[v].value < infinity<double>) {
          const double total =
              state_.nodes[v].value + step_costs(around_, arm.steps, around_.used()).along(arm)[0];
          best = total < least ? Arrival<Dimension>{&ring, {1, {i}, {1}}} : best;
          least = std::min(least, total);
        }
      }
    });
    if (best.ring == nullptr) {
      return cost;
    }
    for (Buffer<Partial>* const partials : {&dependence.values, &dependence.potentials}) {
      std::for_each(partials->begin(), partials->end(),
                    [&](Partial& each) { each.rate *= 1 - share; });
      partials->resize(share < 1 ? partials->size() : 0);
    }
    around_.enter(*best.ring, true);
    return ((1 - share) * cost) + add_foot(best.foot, share, dependence);
  }

  /// Adds the derivatives of the limited second differences, by the row that the limiter chose.
  /// Where f has no curvature, that is taken to be the near row.
  void add_bends(const Arrival<Dimension>& arrival, double share, Buffer<Partial>& values) {
    constexpr double rounding = 1e-11;
    const Foot<Dimension>& foot = arrival.foot;
    const auto field =
        update_.estimate(0).cone < 0 ? &MarchingNode::value : &MarchingNode::mean_cost;
    for (Index i = 1; i < foot.size && !arrival.is_rough; ++i) {
      for (Index j = 0; j < i; ++j) {
        const auto& link = around_.arm(foot.arms[i]).link_to(foot.arms[j]);
        if (!precedes(link.row) || !precedes(link.near_row)) {
          continue;
        }
        const auto add = [&](const Relative<Dimension>* three, double times) {
          for (const double rate : {-0.5, 1.0, -0.5}) {
            values.push_back(
                {node(*three++), times * share * foot.weights[i] * foot.weights[j] * rate});
          }
        };
        const Bends bends(around_, link, field);
        const double limited = bends.limited()[0];
        const double noise = rounding * std::abs(state_.nodes[around_.center(0)].*field);
        if (!(std::abs(limited - bends.nearest[0]) > noise)) {
          add(link.near_row.data(), 1);
        } else if (limited != 0) {
          add(&link.row[(abs(bends.first) < abs(bends.second))[0] ? 0 : 1], 2);
        }
      }
    }
  }

  /// Whether a row was known before the node. Otherwise the row had no part in the node's value.
  [[nodiscard]] bool precedes(std::span<const Relative<Dimension>> row) const {
    return std::ranges::all_of(row, [&](const Relative<Dimension>& place) {
      const Index v = node(place);
      return turns_[v] < turns_[around_.center(0)] && state_.nodes[v].value < infinity<double>;
    });
  }

  const GridProblem<Scalar>& problem_;
  const MarchingState<Dimension>& state_;
  HopfLax<Dimension> update_;
  Neighborhood<Dimension>& around_;
  std::optional<LocalNorm> norm_;
  Buffer<Index> turns_;
};

}  // namespace eikonal::detail::high_order
