#pragma once

#include <eikonal/core/detail/residual.hpp>
#include <eikonal/graph/detail/cloud/cloud_gradient.hpp>
#include <eikonal/graph/detail/stored/graph_gradient.hpp>
#include <eikonal/nonlocal/detail/active_blocks.hpp>
#include <eikonal/nonlocal/detail/scaled_edges.hpp>

namespace eikonal {

template <NonlocalDomain Domain>
Vector<typename Domain::Scalar> upwind_gradient_norm(const Domain& domain,
                                                     const Field<typename Domain::Scalar>& values,
                                                     const ThreadOptions& options) {
  using Scalar = typename Domain::Scalar;
  detail::require_values(values, domain.size());
  const auto& storage = storage_of(domain);
  const auto f = storage.ordering.template import_values<Scalar>(values, options.threads);
  detail::Buffer<Scalar> norms(f.size());
  detail::ActiveBlocks(make_gradient(storage, options.threads), f, options.threads)
      .apply(f, norms, [](Index /*u*/, Scalar gradient) { return gradient; });

  Vector<Scalar> result;
  storage.ordering.export_values(norms, result, options.threads);
  return result;
}

template <NonlocalDomain Domain>
Vector<typename Domain::Scalar> stationary_residual(const Domain& domain,
                                                    const Problem<typename Domain::Scalar>& problem,
                                                    const Field<typename Domain::Scalar>& values,
                                                    const ThreadOptions& options) {
  return detail::with_scaled_edges(
      domain, problem, options.threads, [&](const Domain& scaled, const auto& plain) {
        detail::validate(plain, scaled.size());
        return detail::residual_from_norms(upwind_gradient_norm(scaled, values, options), plain,
                                           values);
      });
}

}  // namespace eikonal
