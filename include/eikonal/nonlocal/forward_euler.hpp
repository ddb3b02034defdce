#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/graph/detail/cloud/cloud_gradient.hpp>
#include <eikonal/graph/detail/stored/graph_gradient.hpp>
#include <eikonal/nonlocal/detail/active_blocks.hpp>
#include <eikonal/nonlocal/detail/node_data.hpp>

#include <utility>

namespace eikonal::detail {

/// The explicit scheme: fⁿ⁺¹(u) = fⁿ(u) + Δt (P(u) − |∇⁻fⁿ|∞(u)) outside Γ.
template <Real Scalar, class Storage>
class ForwardEuler {
 public:
  ForwardEuler(const Storage& domain, const Problem<Scalar>& problem, int threads)
      : ordering_(&domain.ordering),
        threads_(threads),
        data_(domain.ordering, problem, threads),
        next_(data_.values.size()),
        blocks_(make_gradient(domain, threads), data_.values, threads) {}

  Scalar step(Scalar dt) {
    const Scalar* const f = data_.values.data();
    const Scalar* const p = data_.potential.data();
    const Scalar change = blocks_.apply(data_.values, next_, [=](Index u, Scalar gradient) {
      return p[u] == infinity<Scalar> ? f[u] : f[u] + (dt * (p[u] - gradient));
    });
    std::swap(data_.values, next_);
    return change;
  }

  void read(Vector<Scalar>& values) const {
    ordering_->export_values(data_.values, values, threads_);
  }

  [[nodiscard]] const Buffer<Scalar>& values() const { return data_.values; }

  /// Sets a node that does not move by itself.
  void impose(Index u, Scalar value) {
    if (std::exchange(data_.values[u], value) != value) {
      blocks_.touch(u, value);
    }
  }

 private:
  const Ordering* ordering_;
  int threads_;
  NodeData<Scalar> data_;
  Buffer<Scalar> next_;
  ActiveBlocks<Scalar, decltype(make_gradient(std::declval<const Storage&>(), 0))> blocks_;
};

}  // namespace eikonal::detail
