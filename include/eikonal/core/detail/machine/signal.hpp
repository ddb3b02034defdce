#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>

namespace eikonal::detail {

/// Lets threads wait until some atomic variables meet a condition. A thread first spins, since the
/// wait is usually short, and then sleeps, to leave its core to other programs.
class Signal {
 public:
  /// To be called after the variables have changed. It costs nothing while no one sleeps.
  void notify() {
    if (sleepers_ > 0) {
      {
        const std::scoped_lock lock(mutex_);
      }
      wakeup_.notify_all();
    }
  }

  template <class Condition>
  void wait_until(const Condition& holds) {
    if (spin_until(holds)) {
      return;
    }
    std::unique_lock lock(mutex_);
    ++sleepers_;
    wakeup_.wait(lock, holds);
    --sleepers_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  /// About twice what it costs to fall asleep and be woken.
  static constexpr std::chrono::microseconds longest_spin{100};

  template <class Condition>
  static bool spin_until(const Condition& holds) {
    constexpr int spins_a_look = 64;  // Between two looks at the clock.
    for (auto end = Clock::time_point::max();;) {
      for (int spin = 0; spin < spins_a_look; ++spin) {
        if (holds()) {
          return true;
        }
        pause();
      }
      const auto now = Clock::now();
      if (now > end) {
        return false;
      }
      end = std::min(end, now + longest_spin);
    }
  }

  static void pause() {
#if defined(__GNUC__) && (defined(__x86_64__) || defined(__i386__))
    __builtin_ia32_pause();
#elif defined(__GNUC__) && defined(__aarch64__)
    asm volatile("isb");
#endif
  }

  std::atomic<int> sleepers_ = 0;
  std::mutex mutex_;
  std::condition_variable wakeup_;
};

}  // namespace eikonal::detail
