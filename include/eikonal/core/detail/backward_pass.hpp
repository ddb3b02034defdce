#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/upstream_order.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/field.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <utility>

namespace eikonal::detail {

/// A partial derivative with respect to the value, or the potential, at a node.
struct Partial {
  Index node;
  double rate;
};

/// The partial derivatives of one node's value, as its scheme makes it.
struct Dependence {
  /// With respect to other nodes' values. They add up to 1, unless a source sets the node.
  Buffer<Partial> values;
  Buffer<Partial> potentials;
  /// The node of Γ whose ψ it takes, or −1.
  Index initial = -1;

  void clear() {
    values.clear();
    potentials.clear();
    initial = -1;
  }
};

/// A solution with its local derivatives. `explain(u, dependence)` fills in an empty `Dependence`
/// for a reached node. An optional `visit_parents(u, visit)` lists the parents faster, and returns
/// false if it has visited none.
template <class T>
concept Linearization = requires(T& solved, Index u, Dependence& dependence) {
  { solved.is_reached(u) } -> std::same_as<bool>;
  solved.explain(u, dependence);
};

template <class... Parts>
[[noreturn]] void refuse_solution(const Parts&... why) {
  refuse("the solution is not this problem's: ", why...);
}

/// Checks what can be told of a solution without its domain.
template <Real Scalar>
void require_plausible(const Problem<Scalar>& problem, const Vector<Scalar>& f, Index nodes) {
  require_size("the solution", f.size(), nodes);
  for (const Index u : problem.boundary) {
    if (f[u] != problem.initial[u]) {
      refuse_solution("it is ", f[u], " at node ", u, " of boundary, where initial is ",
                      problem.initial[u]);
    }
  }
  for (Index u = 0; u < nodes; ++u) {
    if (!(f[u] > -infinity<Scalar>) || (std::isinf(problem.potential[u]) && std::isfinite(f[u]) &&
                                        std::find(problem.boundary.begin(), problem.boundary.end(),
                                                  u) == problem.boundary.end())) {
      refuse_solution("it is ", f[u], " at node ", u, ", whose potential is ",
                      problem.potential[u]);
    }
  }
}

/// By how much given values may differ from those of a fresh solve, as a share of the largest.
/// `exact_match` is for an exact solver, and `close_match` for one whose choices may change with
/// the rounding of a stored problem.
inline constexpr double exact_match = 1e-10;
inline constexpr double close_match = 1e-6;

/// The first reached node at which a fresh solve differs by more than rounding, or −1.
template <Real Scalar>
Index first_mismatch(const Vector<Scalar>& f, const Vector<Scalar>& fresh, double tolerance) {
  const double allowed = largest_finite(f) * (tolerance + (256 * machine_epsilon<Scalar>));
  for (Index u = 0; u < f.size(); ++u) {
    if (std::isfinite(f[u]) && !(std::abs(f[u] - fresh[u]) <= allowed)) {
      return u;
    }
  }
  return -1;
}

/// Refuses given values that have such a mismatch.
template <Real Scalar>
void require_match(const Vector<Scalar>& given, const Vector<Scalar>& fresh, double tolerance) {
  if (const Index u = first_mismatch(given, fresh, tolerance); u >= 0) {
    refuse_solution("it is ", given[u], " at node ", u, ", and should be about ", fresh[u]);
  }
}

/// Checks the weights of the reached nodes. The others do not count.
template <Real Scalar>
void require_weights(const Field<Scalar>& weights, const Vector<Scalar>& f) {
  require_size("weights", weights.is_constant() ? f.size() : weights.values().size(), f.size());
  for (Index u = 0; u < f.size(); ++u) {
    if (std::isfinite(f[u]) && !std::isfinite(weights[u])) {
      refuse("weights[", u, "] is ", weights[u], "; it must be finite, since that node is reached");
    }
  }
}

/// Calls `visit(v)` for the nodes whose values that of u depends on.
template <Linearization Solved, class Visitor>
void for_each_parent(Solved& solved, Index u, Dependence& scratch, const Visitor& visit) {
  if constexpr (requires { solved.visit_parents(u, visit); }) {
    if (solved.visit_parents(u, visit)) {
      return;
    }
  }
  scratch.clear();
  solved.explain(u, scratch);
  for (const Partial& parent : scratch.values) {
    visit(parent.node);
  }
}

/// How many derivatives there are by P, and by ψ.
struct RateCounts {
  Index potential;
  Index initial;
};

/// The gradient of Σ weights · f by the chain rule: each node passes its weight on to the nodes
/// that it depends on, after all nodes that depend on it have passed theirs. Where dependences form
/// a cycle, the pass is repeated until the weight that is left is negligible.
///
/// The `weights` and the result are in the numbering of `solved`.
template <Real Scalar, Linearization Solved>
Sensitivity<Scalar> backward_pass(Solved& solved, Buffer<double> weights, RateCounts counts) {
  const Index nodes = weights.size();
  Dependence dependence;
  UpstreamOrder order(nodes);
  double largest = 0;
  for (Index u = 0; u < nodes; ++u) {
    weights[u] = solved.is_reached(u) ? weights[u] : 0;
    if (weights[u] != 0) {
      largest = std::max(largest, std::abs(weights[u]));
      order.add(u,
                [&](Index v, const auto& visit) { for_each_parent(solved, v, dependence, visit); });
    }
  }

  Sensitivity<Scalar> result;
  for (const auto& [rates, count] :
       {std::pair{&result.potential, counts.potential}, {&result.initial, counts.initial}}) {
    rates->resize(count);
    advise_huge_pages(rates->data(), count);
    rates->setZero();
  }
  const auto pass_on = [&](Index u, double weight) {
    dependence.clear();
    solved.explain(u, dependence);
    for (const auto [v, rate] : dependence.values) {
      weights[v] += weight * rate;
    }
    for (const auto [v, rate] : dependence.potentials) {
      result.potential[v] += static_cast<Scalar>(weight * rate);
    }
    if (dependence.initial >= 0) {
      result.initial[dependence.initial] += static_cast<Scalar>(weight);
    }
  };
  constexpr double lost_to_rounding = 1e-16;
  // A cycle that loses 1% of its weight in each round needs under half of these rounds.
  constexpr int most_rounds = 10'000;
  const auto is_drained = [&](double weight) {
    return std::abs(weight) <= lost_to_rounding * largest;
  };
  for (int round = 0; !std::all_of(weights.begin(), weights.end(), is_drained); ++round) {
    if (round == most_rounds) {
      refuse_solution("some of its values come from one another, and from no source");
    }
    for (Index k = order.nodes().size() - 1; k >= 0; --k) {
      if (const Index u = order.nodes()[k];
          round == 0 ? weights[u] != 0 : !is_drained(weights[u])) {
        pass_on(u, std::exchange(weights[u], 0));
      }
    }
  }
  return result;
}

}  // namespace eikonal::detail
