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

/// Allocates on cache lines, leaves trivial elements uninitialized, and asks for huge pages.
/// On arrays of edges, page faults would otherwise cost as much as computing the contents.
template <class T>
struct BufferAllocator {
  using value_type = T;

  BufferAllocator() = default;
  template <class U>
  BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    const std::size_t bytes = count * sizeof(T);
    void* memory = ::operator new(bytes, alignment(count));
#if defined(MADV_HUGEPAGE)
    if (bytes >= huge_page) {
      ::madvise(memory, bytes, MADV_HUGEPAGE);  // Only advice: a refusal changes nothing.
    }
#endif
    return static_cast<T*>(memory);
  }

  void deallocate(T* memory, std::size_t count) { ::operator delete(memory, alignment(count)); }

  template <class U>
  void construct(U* element) {
    ::new (static_cast<void*>(element)) U;
  }

  friend bool operator==(BufferAllocator, BufferAllocator) { return true; }

 private:
  static constexpr std::size_t huge_page = std::size_t{1} << 21;

  static std::align_val_t alignment(std::size_t count) {
    return std::align_val_t{count * sizeof(T) >= huge_page ? 4096U : 64U};
  }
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

}  // namespace eikonal::detail
