#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/detail/cloud/cloud_marching.hpp>
#include <eikonal/graph/detail/implicit_equation.hpp>
#include <eikonal/graph/detail/stored/graph_marching.hpp>
#include <eikonal/nonlocal/detail/node_data.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace eikonal::detail {

/// The implicit scheme: fⁿ⁺¹(u) = fⁿ(u) + Δt (P(u) − |∇⁻fⁿ⁺¹|∞(u)) outside Γ.
///
/// With b = fⁿ + Δt P, that is f(u) = min(b(u), minᵥ (b(u) + Δt w f(v)) / (1 + Δt w)). A node
/// depends only on smaller values, so lowering b along the edges in increasing order is exact.
template <Real Scalar, class Storage>
class BackwardEuler {
 public:
  BackwardEuler(const Storage& domain, const Problem<Scalar>& problem, int threads)
      : domain_(&domain),
        threads_(threads),
        data_(domain.ordering, problem, threads),
        old_(data_.values.size()) {}

  Scalar step(Scalar dt) {
    settle(dt);
    return change();
  }

  void settle(Scalar dt) {
    std::swap(old_, data_.values);
    Buffer<Scalar>& f = data_.values;
    parallel_for_each(f.size(), threads_, [&](Index u) {
      f[u] = data_.is_fixed(u) ? old_[u] : old_[u] + (dt * data_.potential[u]);
    });
    settle_everywhere(*domain_, equation(dt), f, threads_);
  }

  [[nodiscard]] ImplicitEquation<Scalar> equation(Scalar dt) const {
    return {.potential = data_.potential.data(), .old = old_.data(), .rate = 1 / dt};
  }

  /// The largest, in the last step.
  [[nodiscard]] Scalar change() const {
    Scalar largest = 0;
    for (Index u = 0; u < old_.size(); ++u) {
      largest = std::max(largest, std::abs(data_.values[u] - old_[u]));  // Passes over ∞ − ∞.
    }
    return largest;
  }

  Buffer<Scalar>& values() { return data_.values; }

  void read(Vector<Scalar>& values) const {
    domain_->ordering.export_values(data_.values, values, threads_);
  }

 private:
  const Storage* domain_;
  int threads_;
  NodeData<Scalar> data_;
  Buffer<Scalar> old_;
};

}  // namespace eikonal::detail
