#pragma once

#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/detail/cloud/cell_minima.hpp>
#include <eikonal/graph/kernel_cloud.hpp>

#include <algorithm>
#include <vector>

namespace eikonal::detail {

/// maxᵥ J_ε(u, v) (f(u) − f(v))₊ on a cloud. Its members mean what those of `GraphGradient` do.
template <Real Scalar>
class CloudGradient {
 public:
  CloudGradient(const CloudStorage<Scalar>& cloud, int threads)
      : cloud_(&cloud),
        candidates_(&cloud.candidates(threads)),
        minima_(cloud.tree),
        hints_(cloud.tree.size(), Hint<Scalar>{}) {}

  [[nodiscard]] Index block_size() const { return tile_size << cloud_->nearby.level; }
  [[nodiscard]] const Lists& reads() const { return cloud_->nearby.lists; }
  [[nodiscard]] Index grain() const { return divide_up(512, block_size()); }

  void prepare(const Buffer<Scalar>& values, int threads) {
    parallel_for(reads().rows(), 32 * grain(), threads, [&](Range blocks) {
      for (Index block = blocks.begin; block < blocks.end; ++block) {
        minima_.refresh(cloud_->block(block), values);
      }
    });
  }

  void evaluate(Range nodes, const Buffer<Scalar>& values, Scalar /*floor*/, Scalar* result) {
    // Blocks that lie wholly above this one are dropped once, for all its points.
    const Scalar highest = *std::max_element(&values[nodes.begin], values.data() + nodes.end);
    std::vector<Node> lower;
    lower.reserve(reads()[nodes.begin / block_size()].size());
    for (const Node block : reads()[nodes.begin / block_size()]) {
      if (minima_[cloud_->block(block)] < highest) {
        lower.push_back(block);
      }
    }
    if (lower.empty()) {
      std::fill(result + nodes.begin, result + nodes.end, Scalar{0});
      return;
    }
    for (Index first = nodes.begin; first < nodes.end; first += bundle_size) {
      cloud_->search->gradient(cloud_->among(lower, values, minima_),
                               {first, std::min(first + bundle_size, nodes.end)},
                               (*candidates_)[first / bundle_size], hints_.data(), result);
    }
  }

 private:
  const CloudStorage<Scalar>* cloud_;
  const Buffer<Buffer<CandidateTile>>* candidates_;
  CellMinima<Scalar> minima_;
  Buffer<Hint<Scalar>> hints_;
};

template <Real Scalar>
CloudGradient<Scalar> make_gradient(const CloudStorage<Scalar>& cloud, int threads) {
  return {cloud, threads};
}

}  // namespace eikonal::detail
