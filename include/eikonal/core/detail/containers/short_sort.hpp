#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>

namespace eikonal::detail {

/// Sorts by `less`. `key(item)` is an `std::int32_t` that never falls along that order.
///
/// A short list is first placed by counting the smaller keys of each item. That is quadratic, but
/// it vectorizes and has no branch to mispredict, which makes it several times as fast.
template <class T, class Key, class Less>
void short_sort(Buffer<T>& items, const Key& key, const Less& less) {
  constexpr std::size_t capacity = 128;
  constexpr std::size_t width = 16;
  const auto size = static_cast<std::size_t>(items.size());
  if (size <= capacity && !std::is_sorted(items.begin(), items.end(), less)) {
    std::array<T, capacity> copy;
    std::array<std::int32_t, capacity> keys;
    std::array<std::int32_t, capacity> ranks{};
    keys.fill(std::numeric_limits<std::int32_t>::max());
    std::ranges::copy(items, copy.begin());
    std::ranges::transform(items, keys.begin(), key);
    for (std::size_t first = 0; first < size; first += width) {
      std::array<std::int32_t, width> counts{};
      for (std::size_t other = 0; other < size; ++other) {
        for (std::size_t k = 0; k < width; ++k) {
          counts[k] += static_cast<std::int32_t>(keys[other] < keys[first + k]);
        }
      }
      std::ranges::copy(counts, &ranks[first]);
    }
    std::array<std::uint8_t, capacity> ties{};
    for (std::size_t i = 0; i < size; ++i) {
      items[ranks[i] + ties[static_cast<std::size_t>(ranks[i])]++] = copy[i];
    }
  }
  if (!std::is_sorted(items.begin(), items.end(), less)) {
    std::sort(items.begin(), items.end(), less);
  }
}

}  // namespace eikonal::detail
