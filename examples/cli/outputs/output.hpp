#pragma once

#include <eikonal/io.hpp>

#include "cli/outputs/console.hpp"
#include "cli/outputs/own_files.hpp"

#include <array>
#include <csignal>
#include <filesystem>
#include <optional>
#include <string>

namespace cli {

/// Defers terminating signals during its lifetime, so that no temporary file is left behind.
class PostponedSignals {
 public:
  PostponedSignals() {
    std::ranges::transform(signals, handlers_.begin(), [](int s) { return std::signal(s, note); });
  }
  PostponedSignals(const PostponedSignals&) = delete;
  PostponedSignals& operator=(const PostponedSignals&) = delete;
  ~PostponedSignals() {
    for (std::size_t k = 0; k < signals.size(); ++k) {
      static_cast<void>(std::signal(signals.at(k), handlers_.at(k)));
    }
    if (const int signal = pending; signal != 0) {
      pending = 0;
      static_cast<void>(std::raise(signal));
    }
  }

 private:
#if defined(SIGHUP)
  static constexpr std::array signals{SIGINT, SIGTERM, SIGHUP, SIGQUIT};
#else
  static constexpr std::array signals{SIGINT, SIGTERM};
#endif
  static void note(int signal) { pending = signal; }

  static inline volatile std::sig_atomic_t pending = 0;
  std::array<void (*)(int), signals.size()> handlers_{};
};

/// Where a result goes: nowhere if the path is empty, standard output for "-", or a file whose
/// extension says the format. A stream with no extension gets the first of the formats.
class Output {
 public:
  /// Refuses a format that is not in the list, or a path that cannot be written, before any work.
  Output(const std::string& path, std::string_view flag, std::string_view formats)
      : path_(path == "-" ? "/dev/stdout" : path), format_(extension_of(path)) {
    std::error_code ignored;
    is_stream_ = path.empty() || is_standard_output(path) || path.starts_with("/dev/fd/") ||
                 path == "/dev/stderr" || std::filesystem::is_other(path, ignored);
    if (!is_stream_) {
      save([](const std::string& file) { const ek::OutputFile trial(file); });
    } else if (format_.empty()) {
      format_ = formats.substr(0, formats.find(' '));
    }
    if (format_.empty() || !is_among(format_, formats)) {
      refuse(flag, " is '", path_, "'; its extension must be one of ", formats);
    }
  }

  [[nodiscard]] bool is_wanted() const { return !path_.empty(); }
  [[nodiscard]] const std::string& format() const { return format_; }

  /// Calls `write(path)`. Signals are deferred, except for a stream, which may block.
  template <class Write>
  void save(const Write& write) const {
    std::optional<PostponedSignals> postponed;
    if (!is_stream_) {
      postponed.emplace();
    }
    write(path_);
  }

  void save_text(std::string_view text) const {
    if (!is_standard_output(path_)) {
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
    if (is_standard_output(path_)) {
      ek::write_csv(std::cout, table, names);
      save_text("");
    } else {
      save([&](const std::string& path) { ek::write_csv(path, table, names); });
    }
  }

  /// The same, with text in the first columns. `names` are for those too.
  void save_csv(const std::vector<Words>& texts, const ek::Matrix<double>& table,
                const Words& names) const {
    std::string text;
    for (const std::string& name : names) {
      text += csv_cell(name) + ',';
    }
    for (std::size_t row = 0; row < texts.front().size(); ++row) {
      text.back() = '\n';
      for (const Words& column : texts) {
        text += csv_cell(column[row]) + ',';
      }
      for (const double value : table.row(static_cast<Index>(row))) {
        text += exact(value) + ',';
      }
    }
    text.back() = '\n';
    save_text(text);
  }

 private:
  std::string path_;
  std::string format_;
  bool is_stream_ = false;
};

inline Output plot_output(const Arguments& arguments, std::string_view format = ".png") {
  return {arguments.plot == "-" ? "" : arguments.plot, "--plot", format};
}

/// Tells how many nodes no front reached.
inline void say_unreached(const Arguments& arguments, const Eigen::VectorXd& values) {
  say(arguments, "unreached: ", (!values.array().isFinite()).count(), " of ", values.size(),
      " nodes");
}

}  // namespace cli
