#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>

#include <type_traits>

namespace eikonal::detail {

/// An array whose items all start with one value. A block is initialized only when it is first
/// written, so a search costs what it visits, however large the domain.
template <class T>
  requires std::is_trivially_copyable_v<T>
class LazyArray {
 public:
  LazyArray(Index size, const T& initial)
      : initial_(initial),
        is_filled_(divide_up(size, block_size), false),
        slots_(is_filled_.size() * block_size) {}

  const T& operator[](Index i) const {
    return is_filled_[i >> block_bits] ? slots_[i].item : initial_;
  }

  /// A reference for writing, which initializes the item's block if need be.
  T& at(Index i) {
    if (!is_filled_[i >> block_bits]) [[unlikely]] {
      fill(i >> block_bits);
    }
    return slots_[i].item;
  }

  /// The same for an item that has been written before.
  T& written(Index i) { return slots_[i].item; }

 private:
  static constexpr int block_bits = 8;
  static constexpr Index block_size = Index{1} << block_bits;

  /// Uninitialized room for an item, since the item's own constructor would write to the memory.
  union Slot {
    T item;

    Slot() {}  // NOLINT(modernize-use-equals-default): that would be deleted.
  };

  [[gnu::noinline]] void fill(Index block) {
    for (Index i = block * block_size; i < (block + 1) * block_size; ++i) {
      std::construct_at(&slots_[i].item, initial_);
    }
    is_filled_[block] = true;
  }

  T initial_;
  Buffer<bool> is_filled_;
  Buffer<Slot> slots_;
};

}  // namespace eikonal::detail
