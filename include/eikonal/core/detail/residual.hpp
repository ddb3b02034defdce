#pragma once

#include <eikonal/core/problem.hpp>

#include <cmath>

namespace eikonal::detail {

template <Real Scalar>
void require_values(const Field<Scalar>& values, Index nodes) {
  require_field(
      "values", values, nodes, [](Scalar f) { return f > -infinity<Scalar>; },
      "finite or +infinity");
}

/// Subtracts P from the upwind gradient norms of `values`, where the stationary equation applies.
template <Real Scalar>
Vector<Scalar> residual_from_norms(Vector<Scalar> norms, const Problem<Scalar>& problem,
                                   const Field<Scalar>& values) {
  for (Index u = 0; u < norms.size(); ++u) {
    if (std::isinf(problem.potential[u])) {
      norms[u] = 0;
    } else if (std::isfinite(values[u])) {
      norms[u] -= problem.potential[u];
    }
  }
  for (const Index u : problem.boundary) {
    norms[u] = 0;
  }
  return norms;
}

}  // namespace eikonal::detail
