#pragma once

#include <eikonal/grid/detail/high_order/marching_state.hpp>

namespace eikonal::detail::high_order {

/// With fewer nodes, a part has only a few batches a round, which are not worth a thread.
inline constexpr Index least_nodes_a_part = 8000;

/// Deals out the tiles of a grid to some *parts*, as on a checkerboard, so that each has about as
/// much of any front.
template <class Dimension>
class Partition {
 public:
  /// One part for each thread, as far as the grid has work for them.
  Partition(const MarchingState<Dimension>& state, int threads)
      : state_(state),
        size_(has_cubes<Dimension>
                  ? std::clamp<Index>(state.beyond / least_nodes_a_part, 1, thread_count(threads))
                  : 1) {}

  [[nodiscard]] Index size() const { return size_; }

  [[nodiscard]] Index part_of(Index u) const {
    if (size_ == 1) {
      return 0;
    }
    const WholeCells<Dimension> indices = state_.indices_of(u);
    std::uint32_t tiles = 0;
    for (Index k = 0; k < state_.m; ++k) {
      tiles += static_cast<std::uint32_t>(indices[k]) / side;
    }
    return tiles % static_cast<std::uint32_t>(size_);
  }

 private:
  /// The side of a tile, in nodes. Those within three of its edge are read by other threads.
  static constexpr std::uint32_t side = most_axes<Dimension> == 2 ? 64 : 32;

  const MarchingState<Dimension>& state_;
  Index size_;
};

}  // namespace eikonal::detail::high_order
