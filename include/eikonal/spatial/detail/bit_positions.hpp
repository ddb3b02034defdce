#pragma once

#include <eikonal/core/types.hpp>

#include <array>
#include <bit>
#include <cstring>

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
  std::array<Node, 8> positions = bit_positions[byte].positions;  // A copy cannot alias `to`.
  for (Node& position : positions) {
    position += static_cast<Node>(base);
  }
  std::memcpy(to, positions.data(), sizeof(positions));
  return to + bit_positions[byte].count;
}

}  // namespace eikonal::detail
