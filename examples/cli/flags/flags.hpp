#pragma once

// CLI11 only cuts the command line into words. Its own rules for numbers differ between versions,
// and read 010 as 8.

#include "cli/text.hpp"

#include <CLI/CLI.hpp>

#include <charconv>
#include <cmath>
#include <concepts>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace cli {

/// The values that a flag allows.
struct Limits {
  double low = -HUGE_VAL;
  double high = HUGE_VAL;
};

template <std::floating_point Number>
void read_word(const std::string& flag, const std::string& word, Limits /*limits*/, Number& value) {
  value = number_in(word).value_or(NAN);
  if (std::isnan(value)) {
    refuse(flag, " is '", word, "'; it must be a decimal number, such as 0.5");
  }
}

template <std::integral Number>
void read_word(const std::string& flag, const std::string& word, Limits limits, Number& value) {
  const double low = std::max<double>(limits.low, std::numeric_limits<Number>::min());
  const double high =
      std::min(limits.high, static_cast<double>(std::numeric_limits<Number>::max()));
  const double number = number_in(word).value_or(NAN);
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  const bool is_exact = error == std::errc() && end == word.data() + word.size();
  const bool is_whole = is_exact || (number == std::floor(number) && std::abs(number) < 0x1p53);
  if (!is_whole || number < low || number > high) {
    refuse(flag, " is '", word, "'; it must be a whole number",
           high < 1e9 ? concat(" from ", rounded(low), " to ", rounded(high)) : "");
  }
  value = is_exact ? value : static_cast<Number>(number);
}

inline void read_word(const std::string& flag, const std::string& word, Limits /*limits*/,
                      std::string& value) {
  if (word.empty()) {
    refuse(flag, " is empty");
  }
  value = word;
}

template <class Value>
void read_word(const std::string& flag, const std::string& word, Limits limits,
               std::optional<Value>& value) {
  read_word(flag, word, limits, value.emplace());
}

/// The flags that `--help` lists under one heading.
class FlagGroup {
 public:
  FlagGroup(CLI::App& command, std::string heading)
      : command_(command), heading_(std::move(heading)) {}

  /// Takes one word, which `--help` calls `kind`.
  template <class Value>
  CLI::Option* value(const std::string& flag, const char* kind, Value& target,
                     const std::string& help, Limits limits = {}) {
    return add(flag, kind, help, [flag, limits, &target](const std::string& word) {
      read_word(flag, word, limits, target);
    });
  }

  /// Takes a word with commas, and may be repeated.
  template <class Value>
  void list(const std::string& flag, const char* kind, std::vector<Value>& target,
            const std::string& help, Limits limits = {}) {
    add(flag, kind, help, [flag, limits, &target](const std::string& word) {
      for (const std::string& part : split_list(word)) {
        read_word(flag, part, limits, target.emplace_back());
      }
    })->take_all();
  }

  /// As `list`, but a word is not split at its commas.
  void words(const std::string& flag, const char* kind, Words& target, const std::string& help) {
    add(flag, kind, help, [flag, &target](const std::string& word) {
      read_word(flag, word, {}, target.emplace_back());
    })->take_all();
  }

  void choice(const std::string& flag, std::string& target, const Words& choices,
              const std::string& help) {
    std::string kind;
    for (const std::string& each : choices) {
      kind += (kind.empty() ? "" : "|") + each;
    }
    add(flag, kind, help, [flag, choices, kind, &target](const std::string& word) {
      if (std::ranges::count(choices, word) == 0) {
        refuse(flag, " is '", word, "'; it must be one of ", kind);
      }
      target = word;
    });
  }

  /// Takes the path of a file to write. An empty path means no file.
  void output(const std::string& flag, std::string& target, const std::string& help) {
    add(flag, "FILE", help, [&target](const std::string& word) { target = word; });
  }

  template <class Target>
  void toggle(const std::string& flag, Target& target, const std::string& help, bool state = true) {
    command_.add_flag_callback(flag, [&target, state] { target = state; }, help)->group(heading_);
  }

 private:
  template <class Read>
  CLI::Option* add(const std::string& flag, const std::string& kind, const std::string& help,
                   Read read) {
    const CLI::callback_t read_all = [read = std::move(read)](const CLI::results_t& given) {
      std::ranges::for_each(given, read);
      return true;
    };
    return command_.add_option(flag, read_all, help)->type_name(kind)->group(heading_);
  }

  CLI::App& command_;
  std::string heading_;
};

}  // namespace cli
