#pragma once

#include <eikonal/core/observer.hpp>

#include "cli/arguments.hpp"
#include "cli/text.hpp"

#include <atomic>
#include <cerrno>
#include <chrono>
#include <cstdio>
#include <future>
#include <iostream>
#include <string>
#include <system_error>
#include <utility>

#if defined(_WIN32)
#include <io.h>
#else
#include <unistd.h>
#endif

namespace cli {

namespace ek = eikonal;
using ek::Index;

/// Whether a `Stopwatch` has written on the line at hand.
inline std::atomic<bool> is_line_taken = false;

inline std::string line_eraser() {
  return is_line_taken.exchange(false) ? concat("\r", std::string(48, ' '), "\r") : "";
}

/// Tells the user what was chosen or found.
template <class... Parts>
void say(const Arguments& arguments, const Parts&... parts) {
  if (!arguments.quiet) {
    std::cerr << concat(line_eraser(), parts..., "\n");
  }
}

/// Throws for the system call that has just failed.
[[noreturn]] inline void fail_system(const std::string& what) {
  throw std::system_error(errno, std::generic_category(), what);
}

/// A bar that appears once work has taken half a second, on a terminal only, and erases itself.
class ProgressBar {
 public:
  explicit ProgressBar(const Arguments& arguments)
      : is_wanted_(!arguments.quiet && isatty(fileno(stderr)) != 0) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  ek::Progress callback() {
    return [this](Index done, Index total) {
      if (done == total) {
        erase();
      } else if (is_wanted_ && Clock::now() >= next_) {
        const auto filled = static_cast<std::size_t>(40 * done / total);
        std::cerr << concat("\r[", std::string(filled, '#'), std::string(40 - filled, ' '), "] ",
                            100 * done / total, "%");
        is_shown_ = true;
        next_ = Clock::now() + std::chrono::milliseconds(100);
      }
    };
  }

 private:
  using Clock = std::chrono::steady_clock;

  void erase() {
    if (std::exchange(is_shown_, false)) {
      std::cerr << '\r' << std::string(48, ' ') << '\r';
    }
  }

  bool is_wanted_;
  bool is_shown_ = false;
  Clock::time_point next_ = Clock::now() + std::chrono::milliseconds(500);
};

/// For work that cannot tell how far it is: while this lives, a terminal shows its name and the
/// seconds so far.
class Stopwatch {
 public:
  Stopwatch(const Arguments& arguments, const char* work) {
    if (!arguments.quiet && isatty(fileno(stderr)) != 0) {
      ticker_ = std::async(std::launch::async, [work, end = end_.get_future()] {
        for (int seconds = 1; end.wait_for(std::chrono::seconds(1)) != std::future_status::ready;
             ++seconds) {
          std::cerr << concat("\r", work, ": ", seconds, " s");
          is_line_taken = true;
        }
        std::cerr << line_eraser();
      });
    }
  }
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;

 private:
  std::future<void> ticker_;
  /// It goes first, which tells the ticker to end.
  std::promise<void> end_;
};

}  // namespace cli
