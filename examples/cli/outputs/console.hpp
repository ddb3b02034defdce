#pragma once

#include <eikonal/core/observer.hpp>

#include "cli/flags/arguments.hpp"
#include "cli/text.hpp"

#include <cerrno>
#include <chrono>
#include <cstdio>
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

/// Tells the user what was chosen or found.
template <class... Parts>
void say(const Arguments& arguments, const Parts&... parts) {
  if (!arguments.quiet) {
    std::cerr << concat(parts..., "\n");
  }
}

/// Throws for the system call that has just failed.
[[noreturn]] inline void fail_system(const std::string& what) {
  throw std::system_error(errno, std::generic_category(), what);
}

/// A bar that appears once work has taken half a second, on a terminal only, and erases itself.
class ProgressBar {
 public:
  ProgressBar(const Arguments& arguments, std::string work)
      : work_(std::move(work)), is_wanted_(!arguments.quiet && isatty(fileno(stderr)) != 0) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  ek::Progress callback() {
    return [this](Index done, Index total) {
      if (done == total) {
        erase();
      } else if (is_wanted_ && Clock::now() >= next_) {
        const auto filled = static_cast<std::size_t>(40 * done / total);
        std::cerr << concat("\r", work_, " [", std::string(filled, '#'),
                            std::string(40 - filled, ' '), "] ", 100 * done / total, "%");
        is_shown_ = true;
        next_ = Clock::now() + std::chrono::milliseconds(100);
      }
    };
  }

 private:
  using Clock = std::chrono::steady_clock;

  void erase() {
    if (std::exchange(is_shown_, false)) {
      std::cerr << '\r' << std::string(work_.size() + 48, ' ') << '\r';
    }
  }

  std::string work_;
  bool is_wanted_;
  bool is_shown_ = false;
  Clock::time_point next_ = Clock::now() + std::chrono::milliseconds(500);
};

}  // namespace cli
