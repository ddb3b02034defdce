#pragma once

#include <eikonal/core/detail/containers/lazy.hpp>
#include <eikonal/graph/detail/cloud/kernel_search.hpp>
#include <eikonal/graph/detail/kernel_points.hpp>
#include <eikonal/graph/edge_rules.hpp>

#include <memory>
#include <span>

namespace eikonal::detail {

template <Real Scalar>
struct CloudStorage : KernelPoints<Scalar> {
  NearBlocks nearby;
  std::unique_ptr<const KernelSearch<Scalar>> search;
  /// The stability limit.
  double time_step;
  EdgeFilter filter;
  Lazy<Buffer<Buffer<CandidateTile>>> kept_candidates{};

  /// The candidates of each bundle. They are found on first use, as only the gradient needs them.
  [[nodiscard]] const Buffer<Buffer<CandidateTile>>& candidates(int threads) const {
    return kept_candidates.get([&] {
      Buffer<Buffer<CandidateTile>> all(divide_up(this->tree.size(), bundle_size));
      const bool is_used = nearby.level >= bundle_level && search->screens(this->tree);
      parallel_for(is_used ? all.size() : 0, 16, threads, [&](Range bundles) {
        for (Index bundle = bundles.begin; bundle < bundles.end; ++bundle) {
          all[bundle] = find_candidates(this->tree, bundle, nearby, this->reach.squared_outer);
        }
      });
      return all;
    });
  }

  [[nodiscard]] Cell block(Index index) const { return {nearby.level, index}; }

  [[nodiscard]] Neighborhood<Scalar> among(std::span<const Node> blocks,
                                           const Buffer<Scalar>& values,
                                           const CellMinima<Scalar>& minima) const {
    return {this->tree, values, minima, blocks, nearby.level, this->ordering, filter};
  }
};

}  // namespace eikonal::detail
