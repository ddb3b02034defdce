#pragma once

#include <eikonal/core/detail/machine/meter.hpp>
#include <eikonal/core/detail/machine/team_pool.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>

#if defined(_OPENMP)
#include <omp.h>
#endif

namespace eikonal::detail {

/// The number of threads that an option `.threads` stands for.
inline int thread_count(int threads) {
  if (threads < 0) {
    refuse("threads is ", threads, "; it must be a positive count, or 0 for all");
  }
#if defined(_OPENMP)
  const int available = omp_get_max_threads();
  // More threads than this gain nothing, and OpenMP aborts when it cannot start one.
  return threads == 0 ? available : std::min(threads, std::max(available, 64));
#else
  return 1;
#endif
}

/// The threads for some work, and the meter of that work, if it has one.
struct Execution {
  int threads;
  Meter meter;

  Execution(int count, const Meter& of_work = {}) : threads(count), meter(of_work) {}

  [[nodiscard]] Execution part(double from, double to) const {
    return {threads, meter.part(from, to)};
  }
};

/// Whether this thread is inside a `parallel_for`, or inside a caller's parallel region that allows
/// no nesting.
inline bool is_nested() {
#if defined(_OPENMP)
  return is_in_loop() || omp_get_active_level() >= omp_get_max_active_levels();
#else
  return true;
#endif
}

[[gnu::noinline]] inline void run_chunks(Index chunks, const Execution& execution, ChunkTask task) {
  const int size = thread_count(execution.threads);
  if (size == 1 || chunks <= 1 || is_nested()) {
    for (Index chunk = 0; chunk < chunks; ++chunk) {
      task.run(task.body, chunk, 0);
      execution.meter.reach(chunk + 1, chunks);
    }
    return;
  }
  std::atomic<Index> finished = 0;
  const auto metered = [&](Index chunk, std::size_t worker) {
    task.run(task.body, chunk, worker);
    if (const Index count = ++finished; worker == 0) {
      execution.meter.reach(count, chunks);
    }
  };
  BorrowedTeam(size)->run(chunks, execution.meter ? ChunkTask::of(metered) : task);
}

/// The library's one parallel loop: calls `body(Range)` on [0, count) in chunks of `grain`.
/// A body with a second parameter also gets its thread's number, below `thread_count(threads)`.
/// The chunks do not depend on the thread count. The first exception is rethrown as it was.
template <class Body>
void parallel_for(Index count, Index grain, const Execution& execution, const Body& body) {
  const auto run = [&body, count, grain](Index chunk, [[maybe_unused]] std::size_t worker) {
    const Range range{chunk * grain, std::min(count, (chunk + 1) * grain)};
    if constexpr (std::invocable<const Body&, Range>) {
      body(range);
    } else {
      body(range, worker);
    }
  };
  run_chunks(divide_up(count, grain), execution, ChunkTask::of(run));
}

/// Calls `body(i)` for each i in [0, count), where one call is a few instructions.
template <class Body>
void parallel_for_each(Index count, int threads, const Body& body) {
  parallel_for(count, Index{1} << 15, threads, [&](Range range) {
    for (Index i = range.begin; i < range.end; ++i) {
      body(i);
    }
  });
}

/// Calls `body(i)` for each i in [0, count), where each thread needs a body of its own, which
/// `make_body()` returns. A thread is worth starting for `grain` calls.
template <class MakeBody>
void parallel_for_with(Index count, Index grain, int threads, const MakeBody& make_body) {
  const Index workers = std::min<Index>(thread_count(threads), divide_up(count, grain));
  parallel_for(workers, 1, threads, [&](Range worker) {
    auto body = make_body();
    for (Index i = worker.begin; i < count; i += workers) {
      body(i);
    }
  });
}

/// The largest of the non-negative numbers that several threads report.
template <Real Scalar>
class SharedMaximum {
 public:
  void include(Scalar number) {
    for (Scalar seen = largest_; number > seen && !largest_.compare_exchange_weak(seen, number);) {
    }
  }

  [[nodiscard]] Scalar value() const { return largest_; }

 private:
  std::atomic<Scalar> largest_ = 0;
};

}  // namespace eikonal::detail
