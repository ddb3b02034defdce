#pragma once

#include <eikonal/core/types.hpp>

#include <algorithm>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace eikonal::detail {

inline constexpr std::size_t page_bytes = 4096;
inline constexpr std::size_t huge_page_bytes = std::size_t{1} << 21U;

/// Asks for huge pages under a large array that is not yet written. Page faults would otherwise
/// cost as much as computing its contents. It is only advice: a refusal changes nothing.
template <class T>
void advise_huge_pages([[maybe_unused]] T* array, [[maybe_unused]] Index count) {
#if defined(MADV_HUGEPAGE)
  void* start = array;
  std::size_t bytes = static_cast<std::size_t>(count) * sizeof(T);
  if (bytes >= huge_page_bytes && std::align(page_bytes, 1, start, bytes) != nullptr) {
    ::madvise(start, bytes, MADV_HUGEPAGE);
  }
#endif
}

/// Allocates on cache lines and huge pages, and leaves trivial elements uninitialized.
template <class T>
struct BufferAllocator {
  using value_type = T;

  BufferAllocator() = default;
  template <class U>
  BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    T* const memory = static_cast<T*>(::operator new(count * sizeof(T), cache_line));
    advise_huge_pages(memory, static_cast<Index>(count));
    return memory;
  }

  void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, cache_line); }

  template <class U>
  void construct(U* element) {
    ::new (static_cast<void*>(element)) U;
  }

  friend bool operator==(BufferAllocator, BufferAllocator) { return true; }

 private:
  static constexpr std::align_val_t cache_line{64};
};

/// A growable array with Eigen's signed indices. `Buffer(n)` does not initialize numbers.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(Index size) : items_(static_cast<std::size_t>(size)) {}
  Buffer(Index size, const T& value) : items_(static_cast<std::size_t>(size), value) {}

  T& operator[](Index i) { return items_[static_cast<std::size_t>(i)]; }
  const T& operator[](Index i) const { return items_[static_cast<std::size_t>(i)]; }

  [[nodiscard]] Index size() const { return static_cast<Index>(items_.size()); }
  [[nodiscard]] bool empty() const { return items_.empty(); }
  [[nodiscard]] T* data() { return items_.data(); }
  [[nodiscard]] const T* data() const { return items_.data(); }
  [[nodiscard]] T* begin() { return data(); }
  [[nodiscard]] const T* begin() const { return data(); }
  [[nodiscard]] T* end() { return data() + size(); }
  [[nodiscard]] const T* end() const { return data() + size(); }
  [[nodiscard]] const T& back() const { return items_.back(); }

  void push_back(const T& item) { items_.push_back(item); }
  void pop_back() { items_.pop_back(); }
  void resize(Index size) { items_.resize(static_cast<std::size_t>(size)); }
  void clear() { items_.clear(); }

 private:
  std::vector<T, BufferAllocator<T>> items_;
};

/// Hints that the cache line at `address` will be read soon.
inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__)
  __builtin_prefetch(address);
#endif
}

/// As `prefetch`, for what is read later than that: the line goes to the second-level cache.
inline void prefetch_far([[maybe_unused]] const void* address) {
#if defined(__GNUC__)
  __builtin_prefetch(address, 0, 2);
#endif
}

}  // namespace eikonal::detail
