#include "support/common.hpp"

#include <atomic>
#include <csignal>
#include <stdexcept>
#include <thread>

#if defined(__linux__) && defined(_OPENMP)
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

namespace testing {

TEST_CASE("A team runs each chunk of each loop once, and goes on after one that throws") {
  const int threads = GENERATE(1, 2, 3, 4, 5, 6, 7, 2);
  std::vector<int> visits(100);
  std::atomic<bool> has_stranger = false;
  for (Index count = 0; count <= 100; ++count) {
    ek::detail::parallel_for(count, 3, threads, [&](ek::detail::Range range, std::size_t worker) {
      has_stranger = has_stranger || std::cmp_greater_equal(worker, threads);
      for (Index k = range.begin; k < range.end; ++k) {
        ++visits[static_cast<std::size_t>(k)];
      }
    });
    const auto fail = [&](ek::detail::Range range) {
      if (range.begin == count) {
        throw std::domain_error("enough");
      }
    };
    CHECK_THROWS_AS(ek::detail::parallel_for(101, 1, threads, fail), std::domain_error);
  }
  CHECK_FALSE(has_stranger);
  for (int expected = 100; const int count : visits) {
    CHECK(count == expected--);
  }
}

TEST_CASE("A loop inside a loop visits every pair") {
  std::atomic<Index> sum = 0;
  ek::detail::parallel_for(20, 1, 2, [&](ek::detail::Range outer) {
    ek::detail::parallel_for(30, 1, 2,
                             [&](ek::detail::Range inner) { sum += outer.begin * inner.begin; });
  });
  CHECK(sum == (19 * 20 / 2) * (29 * 30 / 2));
}

#if defined(__linux__) && defined(_OPENMP) && !defined(EIKONAL_SANITIZED)
TEST_CASE("A loop does not wait for a thread that the system has put aside") {
  // The two chunks wait for each other, so the second is another thread's.
  std::atomic<int> arrived = 0;
  pthread_t helper{};
  ek::detail::parallel_for(2, 1, 2, [&](ek::detail::Range /*chunk*/, std::size_t worker) {
    if (worker == 1) {
      helper = pthread_self();
    }
    for (++arrived; arrived < 2;) {
      std::this_thread::yield();
    }
  });
  static std::atomic<bool> is_held;
  const auto previous = std::signal(SIGUSR1, [](int /*signal*/) {
    for (is_held = true; is_held;) {
    }
  });
  std::this_thread::sleep_for(std::chrono::milliseconds(200));  // It holds no lock in its sleep.
  pthread_kill(helper, SIGUSR1);
  while (!is_held) {
    std::this_thread::yield();
  }
  std::atomic<std::size_t> workers = 0;
  ek::detail::parallel_for(50, 1, 2,
                           [&](ek::detail::Range, std::size_t worker) { workers += worker; });
  is_held = false;
  static_cast<void>(std::signal(SIGUSR1, previous));
  CHECK(workers == 0);
}

TEST_CASE("The child of a fork runs loops of its own") {
  const auto sum = [] {
    std::atomic<Index> total = 0;
    ek::detail::parallel_for(100, 1, 2, [&](ek::detail::Range one) { total += one.begin; });
    return total.load();
  };
  REQUIRE(sum() == 4950);
  const pid_t child = fork();
  if (child == 0) {
    _exit(sum() == 4950 ? 0 : 1);
  }
  int status = -1;
  CHECK((waitpid(child, &status, 0) == child && status == 0));
}
#endif

}  // namespace testing
