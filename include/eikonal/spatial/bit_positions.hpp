#pragma once

#include <eikonal/core/types.hpp>

#include <array>
#include <bit>

namespace eikonal::detail {

/// For each byte, the positions of its set bits and their number.
struct BitPositions {
  std::array<Node, 8> positions{};
  int count = 0;
};

inline constexpr std::array<BitPositions, 256> bit_positions = [] {
  std::array<BitPositions, 256> table{};
  for (unsigned byte = 0; byte < table.size(); ++byte) {
    for (unsigned rest = byte; rest != 0; rest &= rest - 1) {
      table[byte].positions[static_cast<unsigned>(table[byte].count++)] = std::countr_zero(rest);
    }
  }
  return table;
}();

/// Writes `base` plus the position of each set bit of `byte`, without a branch, and returns the
/// end. There must be room for eight numbers.
inline Node* append_positions(unsigned byte, Index base, Node* to) {
  using Eight = Eigen::Array<Node, 8, 1>;
  Eight::Map(to) = Eight::Map(bit_positions[byte].positions.data()) + static_cast<Node>(base);
  return to + bit_positions[byte].count;
}

}  // namespace eikonal::detail
