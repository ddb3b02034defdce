#pragma once

#include <eikonal/core/types.hpp>

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Some work on a chunk, by reference. Its type is erased so that the loop is compiled only once.
struct ChunkTask {
  const void* body;
  void (*run)(const void* body, Index chunk, std::size_t worker);

  /// `function(chunk, worker)` must outlive the result.
  template <class Function>
  static ChunkTask of(const Function& function) {
    return {&function, [](const void* erased, Index chunk, std::size_t worker) {
              (*static_cast<const Function*>(erased))(chunk, worker);
            }};
  }
};

/// Threads that stand by for one loop after another. Worker 0, the *leader*, starts each loop and
/// waits for its chunks, but never for a thread: one that the system has put aside just takes none.
/// So a loop costs a fraction of a microsecond, and a busy machine does not stall it.
///
/// Each worker has a share of the chunks, whose data it is likely to have in cache. When that is
/// done, it takes from the ends of the others' shares.
class Team {
 public:
  explicit Team(int size) : shares_(static_cast<std::size_t>(size)) {}

  [[nodiscard]] int size() const { return static_cast<int>(shares_.size()); }

  /// For the leader. It rethrows the first exception as it was.
  void run(Index chunks, ChunkTask task) {
    task_ = task;
    unfinished_.store(chunks, std::memory_order_relaxed);
    const auto boundary = [&](std::size_t k) {
      return static_cast<std::uint64_t>(divide_up(chunks * static_cast<Index>(k), size()));
    };
    for (std::size_t k = 0; k < shares_.size(); ++k) {
      shares_[k].ends.store((boundary(k) << 32U) | boundary(k + 1), std::memory_order_release);
    }
    announce();
    work(0);
    for (int spins = 0; unfinished_.load(std::memory_order_acquire) > 0;) {
      spins++ < most_spins ? pause() : std::this_thread::yield();
    }
    if (has_failed_.exchange(false)) {
      std::rethrow_exception(std::exchange(failure_, nullptr));
    }
  }

  /// For the other workers. It returns once the team is dismissed.
  void serve(std::size_t worker) {
    for (std::uint64_t seen = loops_; !is_dismissed_; seen = next_loop(seen)) {
      work(worker);
    }
  }

  void dismiss() {
    is_dismissed_ = true;
    announce();
  }

 private:
  /// Some tens of microseconds, which is about what it costs to fall asleep and be woken.
  static constexpr int most_spins = 2000;

  /// The first chunk that is left of it, and the one past the last, in 32 bits each.
  struct alignas(64) Share {
    std::atomic<std::uint64_t> ends = 0;

    /// Returns −1 if none is left.
    Index take(bool from_front) {
      for (std::uint64_t seen = ends.load(std::memory_order_relaxed);;) {
        const std::uint64_t first = seen >> 32U;
        const std::uint64_t last = seen & 0xffff'ffffU;
        if (first == last) {
          return -1;
        }
        if (ends.compare_exchange_weak(seen, from_front ? seen + (1ULL << 32U) : seen - 1)) {
          return static_cast<Index>(from_front ? first : last - 1);
        }
      }
    }
  };

  static void pause() {
#if defined(__GNUC__) && (defined(__x86_64__) || defined(__i386__))
    __builtin_ia32_pause();
#elif defined(__GNUC__) && defined(__aarch64__)
    asm volatile("isb");
#endif
  }

  void announce() {
    ++loops_;
    if (sleepers_ > 0) {
      const std::scoped_lock lock(mutex_);
      wakeup_.notify_all();
    }
  }

  std::uint64_t next_loop(std::uint64_t seen) {
    for (int spins = 0; spins < most_spins && loops_ == seen; ++spins) {
      pause();
    }
    if (loops_ == seen) {
      std::unique_lock lock(mutex_);
      ++sleepers_;
      wakeup_.wait(lock, [&] { return loops_ != seen; });
      --sleepers_;
    }
    return loops_;
  }

  void work(std::size_t worker) {
    Index finished = 0;
    for (std::size_t k = 0; k < shares_.size(); ++k) {
      Share& share = shares_[(worker + k) % shares_.size()];
      for (Index chunk = share.take(k == 0); chunk >= 0; chunk = share.take(k == 0)) {
        try {
          if (!has_failed_.load(std::memory_order_relaxed)) {
            task_.run(task_.body, chunk, worker);
          }
        } catch (...) {
          if (!has_failed_.exchange(true)) {
            failure_ = std::current_exception();
          }
        }
        ++finished;
      }
    }
    if (finished > 0) {
      unfinished_.fetch_sub(finished, std::memory_order_release);
    }
  }

  std::vector<Share> shares_;
  std::exception_ptr failure_;
  std::mutex mutex_;
  std::condition_variable wakeup_;
  alignas(64) std::atomic<std::uint64_t> loops_ = 0;
  ChunkTask task_{};
  std::atomic<int> sleepers_ = 0;
  std::atomic<bool> is_dismissed_ = false;
  std::atomic<bool> has_failed_ = false;
  alignas(64) std::atomic<Index> unfinished_ = 0;
};

}  // namespace eikonal::detail
