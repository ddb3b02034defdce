#pragma once

#include <eikonal/core/detail/machine/meter.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <exception>
#include <utility>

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

/// This thread's number, and the size of its team, which may be smaller than was asked for.
inline std::pair<int, int> place_in_team() {
#if defined(_OPENMP)
  return {omp_get_thread_num(), omp_get_num_threads()};
#else
  return {0, 1};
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

/// Some work on a chunk, by reference. Its type is erased so that the loop is compiled only once.
struct ChunkTask {
  const void* body;
  void (*run)(const void* body, Range chunk, std::size_t worker);
};

[[gnu::noinline]] inline void run_chunks(Index count, Index grain, const Execution& execution,
                                         ChunkTask task) {
  const Index chunks = divide_up(count, grain);
  const auto run = [&](Index chunk, int worker) {
    task.run(task.body, {chunk * grain, std::min(count, (chunk + 1) * grain)},
             static_cast<std::size_t>(worker));
    if (worker == 0) {
      execution.meter.reach(chunk + 1, chunks);
    }
  };
  const int team = thread_count(execution.threads);
  if (team == 1 || chunks <= 1) {
    for (Index chunk = 0; chunk < chunks; ++chunk) {
      run(chunk, 0);
    }
    return;
  }

  std::atomic<Index> next = team;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
#if defined(_OPENMP)
#pragma omp parallel num_threads(team)
#endif
  try {
    // A thread starts on the chunk with its own number, whose data it is likely to have in cache.
    const auto [worker, workers] = place_in_team();
    for (Index chunk = worker; chunk < std::min<Index>(team, chunks); chunk += workers) {
      run(chunk, worker);
    }
    for (Index chunk = next++; chunk < chunks && !failed; chunk = next++) {
      run(chunk, worker);
    }
  } catch (...) {
    if (!failed.exchange(true)) {
      failure = std::current_exception();
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

/// The library's one parallel loop: calls `body(Range)` on [0, count) in chunks of `grain`.
/// A body with a second parameter also gets its thread's number, below `thread_count(threads)`.
/// The chunks do not depend on the thread count. The first exception is rethrown as it was.
template <class Body>
void parallel_for(Index count, Index grain, const Execution& execution, const Body& body) {
  const auto run = [](const void* erased, Range chunk, [[maybe_unused]] std::size_t worker) {
    const Body& typed = *static_cast<const Body*>(erased);
    if constexpr (std::invocable<const Body&, Range>) {
      typed(chunk);
    } else {
      typed(chunk, worker);
    }
  };
  run_chunks(count, grain, execution, {&body, run});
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
