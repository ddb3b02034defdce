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
    format_ = extension_of(path_);
    format_ = is_stream && format_.empty() ? ".csv" : format_;
    if (!is_stream) {
      const ek::OutputFile trial(path_);
    }
    if (format_.empty() || !is_among(format_, formats)) {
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
      save([&](const std::string& path) {
        ek::OutputFile file(path);
        file.write(text);
        file.commit();
      });
    } else if (!(std::cout << text << std::flush)) {
      fail_system("standard output: cannot write");
    }
  }

  void save_csv(const ek::Matrix<double>& table, const Words& names = {}) const {
    if (is_file()) {
      save([&](const std::string& path) { ek::write_csv(path, table, names); });
    } else {
      ek::write_csv(std::cout, table, names);
      save_text("");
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
