#pragma once

#include <eikonal/io.hpp>

#include "cli/console.hpp"

#include <csignal>
#include <filesystem>
#include <string>

namespace cli {

/// Where a result goes: a file whose extension says the format, or standard output.
class Output {
 public:
  /// Refuses a format that is not in the list, or a path that cannot be written, before any work.
  Output(const std::string& path, std::string_view flag, std::string_view formats)
      : path_(path == "-" ? "" : path) {
    if (path_.empty()) {
      return;
    }
    std::error_code ignored;
    const bool is_stream = std::filesystem::is_other(path_, ignored);
    format_ = ek::detail::extension_of(path_);
    format_ = is_stream && format_.empty() ? ".csv" : format_;
    if (!is_stream) {
      const ek::detail::OutputFile trial(path_);
    }
    if (format_.empty() || !ek::detail::is_listed(format_, concat(" ", formats, " "))) {
      refuse(flag, " is '", path_, "'; its extension must be one of ", formats);
    }
  }

  [[nodiscard]] bool is_file() const { return !path_.empty(); }
  [[nodiscard]] const std::string& format() const { return format_; }

  /// Calls `write(path)`. An interrupt waits until that is done, so that it leaves no draft behind.
  template <class Write>
  void save(const Write& write) const {
    const Postponed interrupts;
    write(path_);
  }

  void save_text(std::string_view text) const {
    if (is_file()) {
      save([&](const std::string& path) { ek::detail::write_bytes(path, text); });
    } else if (!(std::cout << text << std::flush)) {
      ek::detail::fail_file("standard output", "cannot write: ", ek::detail::last_system_error());
    }
  }

 private:
  class Postponed {
   public:
    Postponed() : interrupt_(std::signal(SIGINT, note)), terminate_(std::signal(SIGTERM, note)) {}
    Postponed(const Postponed&) = delete;
    Postponed& operator=(const Postponed&) = delete;
    ~Postponed() {
      static_cast<void>(std::signal(SIGINT, interrupt_));
      static_cast<void>(std::signal(SIGTERM, terminate_));
      if (pending != 0) {
        static_cast<void>(std::raise(pending));
      }
    }

   private:
    static void note(int signal) { pending = signal; }

    static inline volatile std::sig_atomic_t pending = 0;
    void (*interrupt_)(int);
    void (*terminate_)(int);
  };

  std::string path_;
  std::string format_ = ".csv";
};

/// Tells how many nodes no front reached.
inline void say_unreached(const Arguments& arguments, const Eigen::VectorXd& values) {
  say(arguments, "unreached: ", (!values.array().isFinite()).count(), " of ", values.size(),
      " nodes");
}

}  // namespace cli
