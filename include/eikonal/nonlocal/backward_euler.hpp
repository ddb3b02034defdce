#pragma once

#include <eikonal/core/buffer.hpp>
#include <eikonal/core/min_heap.hpp>
#include <eikonal/nonlocal/domain.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace eikonal::detail {

/// The implicit scheme: fⁿ⁺¹(u) = fⁿ(u) + Δt (P(u) − |∇⁻fⁿ⁺¹|∞(u)) outside Γ.
///
/// With b = fⁿ + Δt P, that is f(u) = min(b(u), minᵥ (b(u) + Δt w f(v)) / (1 + Δt w)). A node
/// depends only on smaller values, so one pass in increasing order is exact. That order is not
/// known beforehand: the pass takes the last step's, and Dijkstra's method mends what it got wrong.
template <Real Scalar, class Storage>
class BackwardEuler {
 public:
  BackwardEuler(const Storage& domain, const Problem<Scalar>& problem, int threads)
      : ordering_(&domain.ordering),
        threads_(threads),
        front_(make_front(domain)),
        data_(domain.ordering, problem, threads),
        old_(data_.values.size()),
        slopes_(old_.size()),
        passed_(old_.size()),
        order_(old_.size()) {}

  Scalar step(Scalar dt) {
    std::swap(old_, data_.values);
    Buffer<Scalar>& f = data_.values;
    const auto b = [&](Index u) { return old_[u] + (dt * data_.potential[u]); };
    parallel_for_each(f.size(), threads_, [&](Index u) {
      f[u] = data_.is_fixed(u) ? old_[u] : b(u);
      slopes_[u] = data_.is_fixed(u) ? infinity<Scalar> : 0;
      passed_[u] = 0;
      order_[u] = {old_[u], static_cast<Node>(u)};
    });
    std::ranges::sort(order_, {}, &Label<Scalar>::value);

    MinHeap<Scalar> late;
    const auto pass_on = [&](Node u) {
      passed_[u] = 1;
      front_.for_each_steep_edge(u, f, slopes_, [&](Node v, Link<Scalar> link) {
        const Scalar value = f[u] + ((b(v) - f[u]) / (1 + (dt * link.weight)));
        if (value < f[v]) {
          f[v] = value;
          slopes_[v] = (b(v) - value) / dt;
          if (passed_[v] != 0) {
            late.push({value, v});
          }
        }
      });
    };
    for (Index i = 0; i < order_.size(); ++i) {
      front_.look_ahead(i, order_.size(), [&](Index k) { return order_[k].node; });
      pass_on(order_[i].node);
    }
    while (!late.empty()) {
      if (const Label<Scalar> label = late.pop(); label.value == f[label.node]) {
        pass_on(label.node);
      }
    }

    Scalar change = 0;
    for (Index u = 0; u < f.size(); ++u) {
      change = std::max(change, std::abs(f[u] - old_[u]));  // Passes over ∞ − ∞ at obstacles.
    }
    return change;
  }

  void read(Vector<Scalar>& values) const {
    ordering_->export_values(data_.values, values, threads_);
  }

 private:
  const Ordering* ordering_;
  int threads_;
  decltype(make_front(std::declval<const Storage&>())) front_;
  NodeData<Scalar> data_;
  Buffer<Scalar> old_;
  Buffer<Scalar> slopes_;
  Buffer<std::uint8_t> passed_;
  Buffer<Label<Scalar>> order_;
};

}  // namespace eikonal::detail
