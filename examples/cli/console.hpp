#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/observer.hpp>

#include "cli/arguments.hpp"

#include <chrono>
#include <cstdio>
#include <iostream>
#include <string>

#if defined(_WIN32)
#include <io.h>
#else
#include <unistd.h>
#endif

namespace cli {

namespace ek = eikonal;
using ek::Index;
using ek::detail::concat;
using ek::detail::refuse;

/// Tells the user what was chosen or found.
template <class... Parts>
void say(const Arguments& arguments, const Parts&... parts) {
  if (!arguments.quiet) {
    std::cerr << concat(parts..., "\n");
  }
}

inline std::string joined(const Words& words, std::size_t most = 8) {
  std::string text;
  for (std::size_t k = 0; k < std::min(words.size(), most); ++k) {
    text += (k > 0 ? ", " : "") + words[k];
  }
  return words.size() > most ? concat(text, ", ... (", words.size(), " in all)") : text;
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

}  // namespace cli
