#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/core/detail/sources.hpp>
#include <eikonal/nonlocal/detail/derivatives/retracing.hpp>
#include <eikonal/spatial/detail/space/stretch.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <optional>
#include <unordered_map>
#include <utility>

namespace eikonal::detail {

/// The part of a `Linearization` that graphs and clouds share, in the hidden order.
template <Real Scalar>
class SolvedPaths {
 public:
  SolvedPaths(const Ordering& order, const Problem<Scalar>& problem, const Vector<Scalar>& f,
              Retraced<Scalar> retraced)
      : ordering(order),
        potential(order.import_values<double>(problem.potential, retraced.options.threads)),
        values(order.import_values<double>(retraced.solution.values, retraced.options.threads)),
        sources(problem),
        given_(f),
        retraced_(std::move(retraced)) {}

  [[nodiscard]] bool is_reached(Index u) const {
    return std::isfinite(given_[ordering.caller_index(u)]);
  }
  [[nodiscard]] const StationaryOptions& options() const { return retraced_.options; }

  /// The node before u on its path, or −1.
  [[nodiscard]] Index parent(Index u) const {
    const Index node = retraced_.solution.predecessors[ordering.caller_index(u)];
    return node < 0 ? -1 : ordering.node(node);
  }

  [[nodiscard]] Index source(Index u) const {
    return retraced_.solution.nearest_source[ordering.caller_index(u)];
  }

  /// The node of Γ that is a source, or −1 for a point source.
  [[nodiscard]] Index node_of(Index source) const {
    const Index node = sources.node(source);
    return node < 0 ? -1 : ordering.node(node);
  }

  const Ordering& ordering;
  Buffer<double> potential;
  Buffer<double> values;
  Sources<Scalar> sources;

 private:
  const Vector<Scalar>& given_;
  Retraced<Scalar> retraced_;
};

/// A solution on a `KernelCloud`: each node is its parent's value plus P / w.
template <Real Scalar>
class CloudLinearization : public SolvedPaths<Scalar> {
 public:
  CloudLinearization(const KernelCloud<Scalar>& cloud, const Problem<Scalar>& problem,
                     const StationarySolution<Scalar>& given, int threads)
      : SolvedPaths<Scalar>(storage_of(cloud).ordering, problem, given.values,
                            retrace(cloud, problem, given, threads)),
        cloud_(storage_of(cloud)) {}

  void explain(Index u, Dependence& dependence) const {
    if (const Index v = this->parent(u); v >= 0) {
      dependence.values.push_back({v, 1});
      dependence.potentials.push_back({u, 1.0 / cloud_.search->weight(cloud_.tree, u, v)});
    } else {
      dependence.initial = u;
    }
  }

 private:
  const CloudStorage<Scalar>& cloud_;
};

/// A solution on a `Graph`. Each thread needs its own `Dependence`, and no more.
template <Real Scalar>
class GraphLinearization : public SolvedPaths<Scalar> {
 public:
  GraphLinearization(const Graph<Scalar>& graph, const FirstOrderSolver<Scalar>& solver,
                     const Problem<Scalar>& problem, const StationarySolution<Scalar>& given,
                     int threads)
      : SolvedPaths<Scalar>(solver.edges().ordering, problem, given.values,
                            retrace(graph, solver, problem, given, threads)),
        plain_(storage_of(graph)),
        solver_(solver),
        edges_(solver.edges().incoming()) {
    for (const PointSeed& seed : solver.seeds(this->sources)) {
      if (seed.source == this->source(seed.node) && (is_high() || this->parent(seed.node) < 0)) {
        if (const auto [place, is_new] = seeds_.emplace(seed.node, seed);
            !is_new && seed.value < place->second.value) {
          place->second = seed;
        }
      }
    }
  }

  void explain(Index u, Dependence& dependence) const {
    const Index source = this->source(u);
    if (this->node_of(source) == u) {
      dependence.initial = u;
    } else if (const auto seed = seeds_.find(u); seed != seeds_.end()) {
      explain_seed(seed->second, dependence);
    } else if (is_high()) {
      explain_at_high_order(u, dependence);
    } else if (std::isinf(this->options().p) || !explain_sum(u, dependence)) {
      const Index v = this->parent(u);
      const Node* const items = edges_.lists.items.data();
      double weight = 0;
      for (const Node* at = std::lower_bound(items + edges_.lists.offsets[u],
                                             items + edges_.lists.offsets[u + 1], v);
           at < items + edges_.lists.offsets[u + 1] && *at == v; ++at) {
        weight = std::max<double>(weight, edges_.weights[at - items]);
      }
      dependence.values.push_back({v, 1});
      dependence.potentials.push_back({u, gain(v, u) / weight});
    }
  }

  [[nodiscard]] const FirstOrderSolver<Scalar>& solver() const { return solver_; }

  /// The factor (P / t) ∂t/∂P for the time t of a step. It is 1 without a drift.
  [[nodiscard]] double gain(const Vector3& step, Index u) const {
    const Anisotropy* const fields = solver_.fields();
    if (fields == nullptr || !fields->has_drift() || step.square() == 0) {
      return 1;
    }
    LocalNorm norm(*fields);
    norm.move_to(this->ordering.caller_index(u), this->potential[u]);
    return norm.rate(step) / norm.length(step);
  }

  [[nodiscard]] double gain(Index from, Index to) const {
    return solver_.fields() == nullptr ? 1 : gain(points()[to] - points()[from], to);
  }

 private:
  /// An edge into the node at hand.
  struct Approach {
    Index node = -1;
    Vector3 heading{0, 0, 0};
    /// An estimate of its angle with the ray.
    double angle = infinity<double>;
    double length = 0;
  };

  [[nodiscard]] const IndexedPoints& points() const { return plain_.embedding.points; }
  [[nodiscard]] bool is_high() const { return this->options().order == Order::high; }

  void explain_seed(const PointSeed& seed, Dependence& dependence) const {
    const double mean = (this->potential[seed.anchor] + this->potential[seed.node]) / 2;
    const double length = is_high() && mean > 0
                              ? (this->values[seed.node] - this->sources.value(seed.source)) / mean
                              : seed.length;

    const double extra = this->potential[seed.node] > 0 ? (gain(seed.offset, seed.node) - 1) *
                                                              mean / this->potential[seed.node]
                                                        : 0;
    dependence.potentials.push_back({seed.anchor, length / 2});
    dependence.potentials.push_back({seed.node, length * (0.5 + extra)});
  }

  /// Differentiates Σ (w (f(u) − f(v)))ᵖ = Pᵖ. Returns false if the node is reached at no cost.
  bool explain_sum(Index u, Dependence& dependence) const {
    const double own = this->values[u];
    if (this->values[this->parent(u)] == own) {
      return false;
    }
    // Only ratios of terms matter. Dividing by the steepest slope avoids overflow for a large p.
    double steepest = 0;
    for (Index entry = edges_.lists.offsets[u]; entry < edges_.lists.offsets[u + 1]; ++entry) {
      if (const double fall = own - this->values[edges_.lists.items[entry]]; fall > 0) {
        steepest = std::max(steepest, edges_.weights[entry] * fall);
      }
    }
    double total = 0;
    double gains = 0;
    for (Index entry = edges_.lists.offsets[u]; entry < edges_.lists.offsets[u + 1]; ++entry) {
      const Index v = edges_.lists.items[entry];
      if (const double fall = own - this->values[v]; fall > 0 && edges_.weights[entry] > 0) {
        const double term = power(edges_.weights[entry] * fall / steepest);
        dependence.values.push_back({v, term / fall});
        total += term / fall;
        gains += term * gain(v, u);
      }
    }
    for (Partial& parent : dependence.values) {
      parent.rate /= total;
    }
    dependence.potentials.push_back({u, gains / (total * this->potential[u])});
    return true;
  }

  [[nodiscard]] double power(double x) const {
    const double p = this->options().p;
    if (p == 1 || p == 2) {
      return p == 1 ? x : x * x;
    }
    return std::pow(x, p);
  }

  /// The ray into a node passes between two edges. They share the derivative, with weights that
  /// make their mean follow the ray.
  void explain_at_high_order(Index u, Dependence& dependence) const {
    Approach best;
    for_each_approach(u,
                      [&](const Approach& edge) { best = edge.angle < best.angle ? edge : best; });
    if (best.node < 0) {
      Index v = this->parent(u);
      while (v >= 0 && this->values[v] > this->values[u]) {
        v = this->parent(v);
      }
      add_leg(v < 0 ? this->node_of(this->source(u)) : v, u, 1, dependence);
      return;
    }
    Approach other;
    double share = 0;
    double least = best.angle;
    for_each_approach(u, [&](const Approach& edge) {
      // The foot of the ray on the line between the two, and its distance from that line.
      const double apart = (edge.heading - best.heading).square();
      const double along =
          ((best.angle * best.angle) - (edge.angle * edge.angle) + apart) / (2 * apart);
      const double aside =
          std::sqrt(std::max((best.angle * best.angle) - (along * along * apart), 0.0));
      if (const double miss = aside + (along * apart); apart > 0 && along > 0 && miss < least) {
        least = miss;
        other = edge;
        share = along * best.length / ((along * best.length) + ((1 - along) * edge.length));
      }
    });
    add_leg(best.node, u, 1 - share, dependence);
    if (share > 0) {
      add_leg(other.node, u, share, dependence);
    }
  }

  template <class Visitor>
  void for_each_approach(Index u, const Visitor& visit) const {
    const Vector3 end = points()[u];
    // Headings and angles are those of the coordinates in which fronts are round.
    std::optional<LocalNorm> norm;
    Stretch stretch;
    if (const Anisotropy* const fields = solver_.fields()) {
      norm.emplace(*fields).move_to(this->ordering.caller_index(u), this->potential[u]);
      stretch = {norm->gram().data(), fields->axes()};
    }
    for (Index entry = edges_.lists.offsets[u]; entry < edges_.lists.offsets[u + 1]; ++entry) {
      const Index v = edges_.lists.items[entry];
      const double fall = this->values[u] - this->values[v];
      const double cost = (this->potential[u] + potential_toward(v, u)) / 2;
      if (fall > 0 && cost > 0 && edges_.weights[entry] > 0 && this->source(v) == this->source(u)) {
        const Vector3 chord = end - points()[v];

        const double length = plain_.embedding.has_path_lengths
                                  ? 1.0 / edges_.weights[entry]
                                  : chord.norm() * plain_.embedding.unit * solver_.factor(chord, u);
        const double even =
            norm && chord.square() > 0 ? length * norm->even(chord) / norm->length(chord) : length;
        visit(Approach{v, unit_or_zero(norm ? stretch(chord) : chord),
                       std::sqrt(2 * std::abs(length - (fall / cost)) / even), even});
      }
    }
  }

  /// P at v; or P at u, if v is a node of Γ with an infinite P.
  [[nodiscard]] double potential_toward(Index v, Index u) const {
    return std::isfinite(this->potential[v]) ? this->potential[v] : this->potential[u];
  }

  /// Adds a share of the leg into u from the node v, or from the point source if v is −1.
  void add_leg(Index v, Index u, double share, Dependence& dependence) const {
    const Index start = v >= 0 && std::isfinite(this->potential[v]) ? v : u;
    const double mean = (this->potential[start] + this->potential[u]) / 2;
    const double before = v >= 0 ? this->values[v] : this->sources.value(this->source(u));
    const double length = mean > 0 ? (this->values[u] - before) / mean : free_length(v, u);
    const double rate = share * length * (v >= 0 ? gain(v, u) : 1) / 2;
    dependence.potentials.push_back({start, rate});
    dependence.potentials.push_back({u, rate});
    if (v >= 0) {
      dependence.values.push_back({v, share});
    }
  }

  /// The length of a leg along which P is 0, so that it cannot be read from the values.
  [[nodiscard]] double free_length(Index v, Index u) const {
    const Vector3 from =
        v >= 0 ? points()[v]
               : plain_.embedding.place(coordinates_of(this->sources.position(this->source(u))),
                                        "a point source");
    const Vector3 chord = points()[u] - from;
    return chord.norm() * plain_.embedding.unit * solver_.factor(chord, u);
  }

  const GraphStorage<Scalar>& plain_;
  const FirstOrderSolver<Scalar>& solver_;
  const Edges<Scalar>& edges_;
  /// The seeds that give their nodes their values.
  std::unordered_map<Index, PointSeed> seeds_;
};

/// Calls `use(linearization)` for a solution, or refuses it.
template <NonlocalDomain Domain, Real Scalar, class Use>
auto with_linearization(const Domain& domain, const Problem<Scalar>& problem,
                        const StationarySolution<Scalar>& given, int threads, const Use& use) {
  validate_on(domain, problem);
  require_plausible(problem, given.values, domain.size());
  if constexpr (std::same_as<Domain, Graph<Scalar>>) {
    const FirstOrderSolver<Scalar> solver(domain, problem, threads);
    return use(GraphLinearization<Scalar>(domain, solver, problem, given, threads));
  } else {
    return use(CloudLinearization<Scalar>(domain, problem, given, threads));
  }
}

}  // namespace eikonal::detail
