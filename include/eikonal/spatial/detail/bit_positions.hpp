#pragma once

#include <eikonal/core/types.hpp>

#include <array>
#include <cstring>

namespace eikonal::detail {

/// For each byte, the positions of its set bits and their number.
struct BitPositions {
  std::array<Node, 8> positions{};
  int count = 0;
};

inline constexpr std::array<BitPositions, 256> bit_positions = [] {
  std::array<BitPositions, 256> table{};
  // Each entry is that of the byte without its highest bit, with that bit appended.
  for (unsigned bit = 0; bit < 8; ++bit) {
    for (unsigned rest = 0; rest < 1U << bit; ++rest) {
      BitPositions& entry = table[(1U << bit) + rest] = table[rest];
      entry.positions[static_cast<unsigned>(entry.count++)] = static_cast<Node>(bit);
    }
  }
  return table;
}();

/// Writes `base` plus the position of each set bit of `byte`, without a branch, and returns the
/// end. There must be room for eight numbers.
inline Node* append_positions(unsigned byte, Index base, Node* to) {
#if defined(__GNUC__)
  // Left to itself, g++ takes the numbers through the stack, in pieces that stall the processor.
  using Half [[gnu::vector_size(4 * sizeof(Node))]] = Node;
  for (const std::size_t first : {0U, 4U}) {
    Half half;
    std::memcpy(&half, &bit_positions[byte].positions[first], sizeof(half));
    half += static_cast<Node>(base);
    std::memcpy(to + first, &half, sizeof(half));
  }
#else
  for (std::size_t k = 0; k < 8; ++k) {
    to[k] = bit_positions[byte].positions[k] + static_cast<Node>(base);
  }
#endif
  return to + bit_positions[byte].count;
}

}  // namespace eikonal::detail
