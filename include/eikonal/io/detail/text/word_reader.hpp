#pragma once

#include <eikonal/io/detail/text/numbers.hpp>
#include <eikonal/io/file.hpp>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

namespace eikonal::detail {

/// Reads decoded text as lines of words, for formats such as OBJ, OFF and PLY. Blank lines are
/// skipped, and so is the rest of a line from a word that starts with the comment mark.
class WordReader {
 public:
  WordReader(std::string_view text, std::string_view name, char comment)
      : rest_(text), name_(name), comment_(comment) {}

  /// Moves to the next line that has a word; false at the end.
  bool next_line() {
    do {
      if (rest_.empty()) {
        return false;
      }
      take_line();
    } while (!has_word());
    return true;
  }

  /// As `next_line`, where the header has promised `count` of `what`, and this is number `index`.
  void require_line(Index index, Index count, std::string_view what) {
    if (!next_line()) {
      fail("the file ends after ", index, " of the ", count, " ", what, " that its header claims");
    }
  }

  /// Refuses a header's count that the rest of the file cannot hold, at a line each.
  void require_room(Index count, std::string_view what) const {
    if (count > (std::ssize(rest_) + 1) / 2) {
      fail("the header claims ", count, " ", what, ", but only ", rest_.size(), " bytes follow");
    }
  }

  void require_end() {
    if (next_line()) {
      fail("there is more data than the header says: ", excerpt(line_));
    }
  }

  /// Refuses a line with more values. `allowed` ends the message, as in "an entry has".
  void require_line_end(std::string_view allowed) {
    if (has_word()) {
      fail("there are more values than ", allowed);
    }
  }

  bool has_word() {
    line_ = trimmed(line_);
    while (line_ == "\\" && !rest_.empty()) {  // The line goes on in the next.
      take_line();
      line_ = trimmed(line_);
    }
    return !line_.empty() && line_.front() != comment_;
  }

  /// Empty at the end of the line.
  std::string_view word() {
    if (!has_word()) {
      return {};
    }
    std::size_t length = 0;
    // In 1.#INF the mark starts no comment.
    while (length < line_.size() && !is_blank(line_[length]) &&
           (line_[length] != comment_ || line_.substr(0, length).ends_with("1.") ||
            line_.substr(0, length).ends_with("1,"))) {
      ++length;
    }
    length -= length > 1 && length == line_.size() && line_.back() == '\\' ? 1U : 0U;
    return std::exchange(line_, line_.substr(length)).substr(0, length);
  }

  double number(std::string_view what) { return as_number(word(), what); }

  double finite_number(std::string_view what) {
    const double value = number(what);
    if (!std::isfinite(value)) {
      fail(what, " is ", value, "; it must be finite");
    }
    return value;
  }

  Index integer(std::string_view what, Index low = 0, Index high = max_nodes) {
    return as_integer(word(), what, low, high);
  }

  [[nodiscard]] Index as_integer(std::string_view text, std::string_view what, Index low,
                                 Index high) const {
    const double value = as_number(text, what);
    if (value != std::floor(value) || value < static_cast<double>(low) ||
        value > static_cast<double>(high)) {
      fail(what, " is ", excerpt(text), "; it must be a whole number in [", low, ", ", high, "]");
    }
    return static_cast<Index>(value);
  }

  [[nodiscard]] Index line_number() const { return number_; }

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    fail_file(name_, "line ", number_, ": ", parts...);
  }

 private:
  void take_line() {
    line_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
    ++number_;
  }

  [[nodiscard]] double as_number(std::string_view text, std::string_view what) const {
    if (const auto value = word_number(text)) [[likely]] {
      return *value;
    }
    fail(what,
         text.empty() ? " is missing" : concat(" is ", excerpt(text), "; it must be a number"));
  }

  std::string_view rest_;
  std::string_view line_;
  std::string_view name_;
  char comment_;
  Index number_ = 0;
};

}  // namespace eikonal::detail
