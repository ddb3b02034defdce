#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>

#include <algorithm>
#include <utility>

namespace eikonal::detail {

/// Runs an explicit update over the blocks of a gradient operator, skipping idle ones.
///
/// If nothing that a block reads moved in the last step, it would compute what it did then, which
/// was no change. So the skip is exact. Both buffers of the scheme then hold the same values there.
template <Real Scalar, class Gradient>
class ActiveBlocks {
 public:
  ActiveBlocks(Gradient gradient, const Buffer<Scalar>& values, int threads)
      : gradient_(std::move(gradient)), threads_(threads), last_(gradient_.reads().rows()) {
    for (Index block = 0; block < last_.size(); ++block) {
      const Range nodes = nodes_of(block, values.size());
      last_[block] = {.lowest = *std::min_element(&values[nodes.begin], values.data() + nodes.end),
                      .change = infinity<Scalar>};
    }
    next_ = last_;
  }

  /// Sets `next[u] = update(u, |∇⁻f|∞(u))` wherever that can differ from `values[u]`, and returns
  /// the largest change. `values` must be the `next` of the call before.
  template <class Update>
  Scalar apply(const Buffer<Scalar>& values, Buffer<Scalar>& next, const Update& update) {
    gradient_.prepare(values, threads_);
    parallel_for(last_.size(), gradient_.grain(), threads_, [&](Range blocks) {
      for (Index block = blocks.begin; block < blocks.end; ++block) {
        Summary around;
        for (const Node other : gradient_.reads()[block]) {
          around.include(last_[other].lowest, last_[other].change);
        }
        next_[block] = around.change == 0 ? last_[block]
                                          : apply_block(block, around.lowest, values, next, update);
      }
    });
    std::swap(last_, next_);

    Scalar change = 0;
    for (const Summary& block : last_) {
      change = std::max(change, block.change);
    }
    return change;
  }

  /// Records that node u was set to `value` outside `apply`.
  void touch(Index u, Scalar value) {
    last_[u / gradient_.block_size()].include(value, infinity<Scalar>);
  }

 private:
  struct Summary {
    Scalar lowest = infinity<Scalar>;
    Scalar change = 0;

    void include(Scalar value, Scalar its_change) {
      lowest = std::min(lowest, value);
      change = std::max(change, its_change);  // Passes over NaN, which is ∞ − ∞ at an obstacle.
    }
  };

  [[nodiscard]] Range nodes_of(Index block, Index nodes) const {
    return {block * gradient_.block_size(), std::min(nodes, (block + 1) * gradient_.block_size())};
  }

  template <class Update>
  Summary apply_block(Index block, Scalar floor, const Buffer<Scalar>& values, Buffer<Scalar>& next,
                      const Update& update) {
    const Range nodes = nodes_of(block, values.size());
    gradient_.evaluate(nodes, values, floor, next.data());
    Summary summary;
    for (Index u = nodes.begin; u < nodes.end; ++u) {
      next[u] = update(u, next[u]);
      summary.include(next[u], std::abs(next[u] - values[u]));
    }
    return summary;
  }

  Gradient gradient_;
  int threads_;

  Buffer<Summary> last_;
  Buffer<Summary> next_;
};

}  // namespace eikonal::detail
