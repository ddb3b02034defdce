#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/indexed_heap.hpp>
#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/detail/marching.hpp>
#include <eikonal/core/detail/solution.hpp>
#include <eikonal/points/detail/point_medium.hpp>
#include <eikonal/points/detail/point_sources.hpp>
#include <eikonal/points/detail/point_step.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>

namespace eikonal::detail {

/// Solves ‖∇f‖ = P in the space that the points of a graph sample.
///
/// Nodes become known in Dijkstra's order. A path along edges zigzags however many points there
/// are, so each node is then solved once more, by fitting a front to its known neighbors.
///
/// The next few nodes lie scattered over the front, and are seldom neighbors. So the threads work
/// out the steps of such a *batch* ahead. A step that no longer holds at its node's turn is worked
/// out again, which makes the values those of a march that takes one node at a time.
template <Real Scalar>
class PointMarching {
 public:
  PointMarching(const PointManifold<Scalar>& manifold, const PlacedProblem& problem, int threads)
      : manifold_(manifold),
        medium_(manifold, problem),
        unit_(manifold.unit()),
        threads_(thread_count(threads)),
        nodes_(manifold.size()),
        trial_(manifold.size()),
        due_(manifold.size()),
        steppers_(threads_),
        origins_(problem.values.size(), Origin{}) {
    medium_.keep_potential(threads);
    for (Index u = 0; u < manifold.size(); ++u) {
      least_potential_ = std::min(least_potential_, medium_.potential(u));
    }
    for (const PointSeed& seed :
         from_sources(problem, point_seeds(manifold, medium_, problem.points))) {
      origins_[seed.source] = {seed.place, problem.values[seed.source] / unit_};
      if (seed.value / unit_ < nodes_.offers[seed.node]) {
        const Vector3 direction = unit_or_zero(manifold.frame(seed.node).project(seed.offset));
        start(seed.node,
              {seed.value / unit_, direction, seed.offset.norm(), static_cast<Node>(seed.source)});
      }
    }
    for (Index source = problem.boundary.size() - 1; source >= 0; --source) {
      const Node u = problem.boundary[source];
      start(u, {.value = problem.values[source] / unit_, .source = static_cast<Node>(source)});
      nodes_.states[u] = State::fixed;
      origins_[source] = {manifold.point(u), nodes_.fronts[u].value};
    }
    for (Index source = 0; source < problem.boundary.size(); ++source) {
      const Node u = problem.boundary[source];
      manifold.for_each_after(u, [&](Index v, double /*weight*/) {
        origins_[source].is_point &=
            nodes_.states[v] != State::fixed || manifold.point(v) == manifold.point(u);
      });
    }
    for (Node u = 0; u < nodes_.offers.size(); ++u) {
      if (nodes_.offers[u] < infinity<double>) {
        trial_.offer({nodes_.offers[u], u});
        ++queued_;
      }
    }
  }

  Settled<double> run(Cutoff& cutoff) && {
    take_batch();
    march(
        due_, cutoff, [&](Label<double> offer) { return accept(offer); },
        [&](Label<double> offer) {
          offer_onward(offer.node);
          if (due_.empty()) {
            take_batch();
          }
        },
        [&](Index u) { return static_cast<Scalar>(value(u)); });
    Settled<double> settled{std::move(nodes_.offers), Buffer<Node>(manifold_.size()),
                            std::move(nodes_.parents)};
    parallel_for_each(manifold_.size(), threads_, [&](Index u) {
      settled.values[u] = value(u);
      settled.sources[u] = nodes_.fronts[u].source;
    });
    return settled;
  }

 private:
  using State = MarchedNodes::State;

  /// A batch has this multiple of √n nodes, if n are queued. Of a batch of b steps, some b² / n
  /// must be computed again, and each costs about as much as handing a batch to the threads.
  static constexpr double batch_share = 1.0 / 3;
  /// A smaller batch is done before other threads could help.
  static constexpr Index least_shared = 12;
  /// Steps that a thread takes at once: a few microseconds of work.
  static constexpr Index grain = 2;

  struct Origin {
    Vector3 place{0, 0, 0};
    double value = 0;
    /// Whether the straight line through the cheapest medium bounds this source's values from
    /// below. It does not for a node in a line or a face of Γ, whose front soon comes from adjacent
    /// nodes.
    bool is_point = true;
  };

  /// The value of u, or +∞ while u is open. The lower bound of the straight line is applied only
  /// here, since in the fits it would bring back the noise of the points.
  [[nodiscard]] double value(Index u) const {
    if (nodes_.states[u] == State::open) {
      return infinity<double>;
    }
    const Origin& origin = origins_[nodes_.fronts[u].source];
    const double straight =
        origin.value + (least_potential_ * (manifold_.point(u) - origin.place).norm());
    return (origin.is_point ? std::max(nodes_.fronts[u].value, straight) : nodes_.fronts[u].value) *
           unit_;
  }

  void start(Index u, const Wavefront& front) {
    nodes_.fronts[u] = front;
    nodes_.offers[u] = front.value;
  }

  PointStepper<Scalar>& stepper(std::size_t worker) {
    auto& own = steppers_[static_cast<Index>(worker)];
    if (!own) {
      own = std::make_unique<PointStepper<Scalar>>(manifold_, medium_, nodes_);
    }
    return *own;
  }

  /// Takes the next batch from `trial_`, and computes its steps. The size of a batch must not
  /// depend on the number of threads, since it decides the order of equal offers.
  void take_batch() {
    const Index size =
        1 + static_cast<Index>(batch_share * std::sqrt(static_cast<double>(queued_)));
    batch_.clear();
    while (batch_.size() < size && !trial_.empty()) {
      if (const Label<double> offer = trial_.pop(); !nodes_.is_known(offer.node)) {
        horizon_ = offer.value;
        due_.offer(offer);
        batch_.push_back(offer.node);
        manifold_.prefetch_row(offer.node);
      }
    }
    // The extra step is for any node that gets ahead of the nodes of the batch.
    steps_.resize(std::max(steps_.size(), batch_.size() + 1));
    parallel_for(batch_.size(), grain, size < least_shared ? 1 : threads_,
                 [&](Range range, std::size_t worker) {
                   for (Index k = range.begin; k < range.end; ++k) {
                     if (k + 1 < batch_.size()) {
                       manifold_.prefetch_node(batch_[k + 1]);
                       prefetch(&nodes_.parents[batch_[k + 1]]);
                     }
                     stepper(worker).prepare(batch_[k], steps_[k]);
                   }
                 });
  }

  /// Returns the level below which no value will change any more.
  Scalar accept(Label<double> offer) {
    const Node u = offer.node;
    const Index place = std::find(batch_.begin(), batch_.end(), u) - batch_.begin();
    step_ = &steps_[place];
    if (place == batch_.size() || !step_->holds(nodes_)) {
      stepper(0).prepare(u, *step_);
    }
    const auto& [front, margin, is_fitted] = step_->fit;
    if (nodes_.parents[u] >= 0) {
      margin_ = std::max(margin_, margin);
      floor_ = std::max(floor_, offer.value - margin_);
      nodes_.fronts[u] = front;
      // The cut-off has been told that no later value is below `floor_`.
      nodes_.fronts[u].value = is_fitted ? std::max(front.value, floor_) : front.value;
    }
    nodes_.states[u] = State::known;
    --queued_;
    return static_cast<Scalar>(floor_ * unit_);
  }

  void offer_onward(Node u) {
    for (const auto [v, cost] : step_->onward) {
      if (const double offer = nodes_.fronts[u].value + cost;
          offer < nodes_.offers[v] && nodes_.is_open(v)) {
        queued_ += nodes_.offers[v] < infinity<double> ? 0 : 1;
        nodes_.offers[v] = offer;
        nodes_.parents[v] = u;
        (offer < horizon_ ? due_ : trial_).offer({offer, v});
      }
    }
  }

  const PointManifold<Scalar>& manifold_;
  PointMedium<Scalar> medium_;
  /// Values are in this unit, as lengths are.
  double unit_;
  int threads_;
  MarchedNodes nodes_;
  /// `trial_` holds the offers from `horizon_` on, and `due_` those up to it. A node whose offer
  /// falls below `horizon_` leaves a stale label in `trial_`.
  IndexedHeap<double> trial_;
  IndexedHeap<double> due_;
  double horizon_ = -infinity<double>;
  Index queued_ = 0;
  Buffer<Node> batch_;
  /// In the order of the batch.
  Buffer<PointStep> steps_;
  /// The step of the node that was last accepted.
  PointStep* step_ = nullptr;
  /// One for each thread, made on first use.
  Buffer<std::unique_ptr<PointStepper<Scalar>>> steppers_;
  /// By source.
  Buffer<Origin> origins_;
  double least_potential_ = infinity<double>;
  /// A fit lowers an offer by at most `margin_`, so no later value is below `floor_`.
  double margin_ = 0;
  double floor_ = -infinity<double>;
};

}  // namespace eikonal::detail
