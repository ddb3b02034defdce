#pragma once

#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <limits>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>

#if defined(__linux__)
#include <sys/mman.h>
#include <unistd.h>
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

/// Gives the pages under an array back to the system, which the allocator might not do. Its
/// contents are lost.
template <class T>
void discard_pages([[maybe_unused]] T* array, [[maybe_unused]] Index count) {
#if defined(MADV_DONTNEED)
  static const auto page = static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
  void* start = array;
  std::size_t bytes = static_cast<std::size_t>(count) * sizeof(T);
  if (std::align(page, page, start, bytes) != nullptr) {
    ::madvise(start, bytes / page * page, MADV_DONTNEED);
  }
#endif
}

inline constexpr std::align_val_t cache_line{64};

[[gnu::noinline]] inline void* allocate_lines(Index count, std::size_t bytes_each) {
  if (count < 0 || count > std::numeric_limits<Index>::max() / static_cast<Index>(bytes_each)) {
    throw std::bad_alloc();
  }
  const Index bytes = count * static_cast<Index>(bytes_each);
  void* const memory = ::operator new(static_cast<std::size_t>(bytes), cache_line);
  advise_huge_pages(static_cast<std::byte*>(memory), bytes);
  return memory;
}

inline void copy_bytes(void* to, const void* from, Index count, std::size_t bytes_each) {
  if (count > 0) {
    std::memcpy(to, from, static_cast<std::size_t>(count) * bytes_each);
  }
}

/// A growable array on cache lines and huge pages, with Eigen's signed indices. `Buffer(n)` does
/// not initialize numbers. A `std::vector` with an allocator does the same, but is far slower to
/// compile; so are the algorithms of <memory>.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(Index size) : Buffer() { resize(size); }

  Buffer(Index size, const T& value) : Buffer() {
    reserve(size);
    if constexpr (std::is_trivially_copyable_v<T>) {
      const T copy = value;  // It cannot alias the items.
      for (T *item = items_, *const last = items_ + size; item != last; ++item) {
        ::new (static_cast<void*>(item)) T(copy);
      }
      size_ = size;
    }
    for (; size_ < size; ++size_) {
      ::new (static_cast<void*>(end())) T(value);
    }
  }

  Buffer(const Buffer& other) : Buffer() {
    reserve(other.size_);
    if constexpr (std::is_trivially_copyable_v<T>) {
      copy_bytes(items_, other.items_, other.size_, sizeof(T));
      size_ = other.size_;
    } else {
      for (; size_ < other.size_; ++size_) {
        ::new (static_cast<void*>(end())) T(other.items_[size_]);
      }
    }
  }

  Buffer(Buffer&& other) noexcept { swap(other); }

  // Copy and move are separate operators. With a single one that takes its argument by value, g++
  // would take the copy assignment of a class that holds a `Buffer` for noexcept.
  Buffer& operator=(const Buffer& other) {
    if (this != &other) {
      Buffer(other).swap(*this);
    }
    return *this;
  }

  Buffer& operator=(Buffer&& other) noexcept {
    Buffer(std::move(other)).swap(*this);
    return *this;
  }

  ~Buffer() { release(); }

  T& operator[](Index i) { return items_[i]; }
  const T& operator[](Index i) const { return items_[i]; }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] T* data() { return items_; }
  [[nodiscard]] const T* data() const { return items_; }
  [[nodiscard]] T* begin() { return items_; }
  [[nodiscard]] const T* begin() const { return items_; }
  [[nodiscard]] T* end() { return items_ + size_; }
  [[nodiscard]] const T* end() const { return items_ + size_; }
  [[nodiscard]] const T& back() const { return items_[size_ - 1]; }

  void push_back(T item) {
    if (size_ == capacity_) [[unlikely]] {
      reserve(size_ + 1);
    }
    ::new (static_cast<void*>(end())) T(std::move(item));
    ++size_;
  }

  void pop_back() { truncate(size_ - 1); }
  void clear() { truncate(0); }

  void resize(Index size) {
    if (size > capacity_ || size < 0) {
      reserve(size);
    }
    for (; !std::is_trivially_default_constructible_v<T> && size_ < size; ++size_) {
      ::new (static_cast<void*>(end())) T;
    }
    truncate(size);
  }

  void swap(Buffer& other) noexcept {
    std::swap(items_, other.items_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

 private:
  void truncate(Index size) {
    for (; !std::is_trivially_destructible_v<T> && size_ > size; --size_) {
      items_[size_ - 1].~T();
    }
    size_ = size;
  }

  /// Makes room for `count` items, and for at least twice the present size.
  [[gnu::noinline]] void reserve(Index count) {
    const Index capacity = count < 0 ? count : std::max(count, 2 * size_);  // Refused if negative.
    T* const items = static_cast<T*>(allocate_lines(capacity, sizeof(T)));
    const Index size = size_;
    if constexpr (std::is_trivially_copyable_v<T>) {
      copy_bytes(items, items_, size, sizeof(T));
    } else {
      for (Index i = 0; i < size; ++i) {
        ::new (static_cast<void*>(items + i)) T(static_cast<T&&>(items_[i]));
      }
    }
    release();
    items_ = items;
    size_ = size;
    capacity_ = capacity;
  }

  void release() {
    clear();
    ::operator delete(items_, cache_line);
  }

  T* items_ = nullptr;
  Index size_ = 0;
  Index capacity_ = 0;
};

/// Hints that the cache line at `address` will be read soon.
inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__)
  __builtin_prefetch(address);
  asm volatile("");  // Or else g++ drops the calls of a function that does nothing but prefetch.
#endif
}

/// As `prefetch`, for data that is needed less soon: the line goes to the second-level cache.
inline void prefetch_far([[maybe_unused]] const void* address) {
#if defined(__GNUC__)
  __builtin_prefetch(address, 0, 2);
  asm volatile("");
#endif
}

}  // namespace eikonal::detail
