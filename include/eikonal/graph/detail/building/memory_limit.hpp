#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string_view>

namespace eikonal::detail {

inline constexpr std::uint64_t default_memory_limit = std::uint64_t{8} << 30U;

/// The option `memory_limit` of a builder: how many bytes the edges of its graph may take.
template <Real Scalar>
struct MemoryLimit {
  static constexpr double edge_bytes = sizeof(Scalar) + sizeof(Node);

  std::uint64_t bytes = default_memory_limit;
  Index nodes = 1;

  [[nodiscard]] bool admits(double edges) const {
    return edges * edge_bytes <= static_cast<double>(bytes);
  }

  /// Refuses too many edges. They come from the argument `name`, which is `value`.
  void require(double edges, std::string_view name, double value,
               std::string_view remedy = "") const {
    if (!admits(edges)) {
      refuse(name, " ", rounded(value), " gives as many as ", std::llround(edges), " edges (",
             std::llround(edges / static_cast<double>(nodes)), " a node), which take ",
             std::llround(edges * edge_bytes), " bytes, over memory_limit = ", bytes, "; lower ",
             name, ", or raise memory_limit", remedy);
    }
  }
};

/// Refuses a graph that would pass the limit with `edges_a_node` edges at each node, or with all
/// pairs if those are fewer.
template <Real Scalar>
void require_room(std::uint64_t memory_limit, Index nodes, Index edges_a_node,
                  std::string_view name, Index value) {
  MemoryLimit<Scalar>{memory_limit, nodes}.require(
      static_cast<double>(nodes) * static_cast<double>(std::min(edges_a_node, nodes - 1)), name,
      static_cast<double>(value));
}

}  // namespace eikonal::detail
