#pragma once

#include <eikonal/core/detail/machine/signal.hpp>
#include <eikonal/core/types.hpp>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#if defined(_OPENMP)
#include <omp.h>
#endif

namespace eikonal::detail {

/// A reference to the body of a loop. Its type is erased so that the loop is compiled only once.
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

/// Whether this thread is at work on a chunk, so that a loop of its own would find no idle cores.
inline bool& is_in_loop() {
  thread_local bool flag = false;
  return flag;
}

/// Threads that stand by for one parallel loop after another. Worker 0, the *leader*, is the thread
/// that calls `run`. It waits until all chunks are done, but not until all threads have arrived: a
/// thread that is not scheduled just takes no chunk. So a loop costs a fraction of a microsecond,
/// and a busy machine does not stall it.
///
/// Each worker has a *share* of consecutive chunks, whose data it is likely to have in cache. After
/// its own share, it steals chunks from the back of the other shares.
class Team {
 public:
  /// The other workers are OpenMP's threads, so that its settings for stacks and affinity apply. A
  /// parallel region ends with a barrier, so they stay in one region for the life of the team. An
  /// extra thread, the *host*, opens that region and then sleeps.
  explicit Team(int size) : shares_(static_cast<std::size_t>(size)) {
    try {
      host_ = std::thread([this] { open_region(); });
    } catch (const std::system_error&) {
      return;  // The leader works alone.
    }
    // The program must not end while OpenMP starts.
    progress_.wait_until([&] { return is_open_.load(); });
  }

  Team(const Team&) = delete;
  Team(Team&&) = delete;
  Team& operator=(const Team&) = delete;
  Team& operator=(Team&&) = delete;

  ~Team() {
    is_dismissed_ = true;
    news_.notify();
    dismissal_.notify();
    if (host_.joinable()) {
      host_.join();
    }
  }

  [[nodiscard]] int size() const { return static_cast<int>(shares_.size()); }

  /// Runs `task` on each chunk in [0, chunks). The first exception is rethrown unchanged.
  void run(Index chunks, ChunkTask task) {
    task_ = task;
    unfinished_.store(chunks, std::memory_order_relaxed);
    const auto boundary = [&](std::size_t k) {
      return static_cast<std::uint64_t>(divide_up(chunks * static_cast<Index>(k), size()));
    };
    for (std::size_t k = 0; k < shares_.size(); ++k) {
      shares_[k].ends.store((boundary(k) << 32U) | boundary(k + 1), std::memory_order_release);
    }
    ++loops_;
    news_.notify();
    is_in_loop() = true;
    work(0);
    is_in_loop() = false;
    progress_.wait_until([&] { return unfinished_ == 0; });
    if (has_failed_.exchange(false)) {
      std::rethrow_exception(std::exchange(failure_, nullptr));
    }
  }

 private:
  /// The chunks left of a share: the first in the high 32 bits, and the end in the low 32 bits.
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

  /// OpenMP may start fewer threads than it is asked for, and the team does without the rest.
  void open_region() {
#if defined(_OPENMP)
#pragma omp parallel num_threads(size())
    if (const int worker = omp_get_thread_num(); worker > 0) {
      serve(static_cast<std::size_t>(worker));
    } else
#endif
    {
      is_open_ = true;
      progress_.notify();
      dismissal_.wait_until([&] { return is_dismissed_.load(); });
    }
  }

  void serve(std::size_t worker) {
    is_in_loop() = true;
    while (!is_dismissed_) {
      const std::uint64_t seen = loops_;
      work(worker);
      news_.wait_until([&] { return loops_ != seen || is_dismissed_; });
    }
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
    if (finished > 0 && unfinished_.fetch_sub(finished) == finished) {
      progress_.notify();
    }
  }

  std::vector<Share> shares_;
  std::exception_ptr failure_;
  std::thread host_;
  Signal dismissal_;
  // The leader signals through the first group, and the workers through the second. Each group
  // starts a cache line.
  alignas(64) std::atomic<std::uint64_t> loops_ = 0;
  ChunkTask task_{};
  std::atomic<bool> is_dismissed_ = false;
  std::atomic<bool> has_failed_ = false;
  Signal news_;
  alignas(64) std::atomic<Index> unfinished_ = 0;
  std::atomic<bool> is_open_ = false;
  Signal progress_;
};

}  // namespace eikonal::detail
