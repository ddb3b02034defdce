#pragma once

#include <eikonal/io/detail/formats/binary.hpp>
#include <eikonal/io/detail/text/numbers.hpp>
#include <eikonal/io/file.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>

namespace eikonal::detail {

/// A double holds every whole number up to this.
inline constexpr Index largest_exact_integer = Index{1} << std::min<int>(53, 8 * sizeof(Index) - 2);

inline constexpr NumberType int32_type{'i', 4};
inline constexpr NumberType double_type{'f', 8};

/// Reads Gmsh and legacy VTK files, whose headings are text and whose values are text or binary.
/// Words may be spread over lines in any way. `what` names the expected item in error messages.
class ValueReader {
 public:
  ValueReader(std::string_view bytes, std::string_view name) : bytes_(bytes), name_(name) {
    if (bytes.empty()) {
      fail_file(name, "the file is empty");
    }
  }

  /// From here on, values are bytes in this order.
  void set_binary(std::endian order) { order_ = order; }
  [[nodiscard]] bool is_binary() const { return order_.has_value(); }

  /// Empty at the end of the file.
  std::string_view word() {
    while (at_ < bytes_.size() && is_space(bytes_[at_])) {
      ++at_;
    }
    const std::size_t start = at_;
    while (at_ < bytes_.size() && !is_space(bytes_[at_])) {
      ++at_;
    }
    return bytes_.substr(start, at_ - start);
  }

  /// Takes the next word only if it is this one, in any letter case.
  bool accept(std::string_view keyword) {
    const std::size_t start = at_;
    const std::string_view found = word();
    if (found.size() == keyword.size() && lower_case(found) == lower_case(keyword)) {
      return true;
    }
    at_ = start;
    return false;
  }

  void expect(std::string_view keyword) {
    if (!accept(keyword)) {
      const std::string_view found = required_word(keyword);
      fail("there is ", excerpt(found), " where ", keyword, " should be");
    }
  }

  std::string_view required_word(std::string_view what) {
    const std::string_view found = word();
    if (found.empty()) {
      fail_at_end(what);
    }
    return found;
  }

  /// Returns the rest of the line, and moves to the next line.
  std::string_view line() {
    std::string_view rest = bytes_.substr(at_, bytes_.find('\n', at_) - at_);
    at_ = std::min(at_ + rest.size() + 1, bytes_.size());
    rest.remove_suffix(rest.ends_with('\r') ? 1 : 0);
    return trimmed(rest);
  }

  /// In a binary file, moves to the line after the heading, where the values start.
  void end_heading() {
    if (const std::string_view rest = is_binary() ? line() : ""; !rest.empty()) {
      fail("a heading goes on with ", excerpt(rest));
    }
  }

  /// Moves past the next `mark`; false if there is none.
  bool skip_past(std::string_view mark) {
    const std::size_t found = bytes_.find(mark, at_);
    at_ = found == std::string_view::npos ? at_ : found + mark.size();
    return found != std::string_view::npos;
  }

  std::string_view take_bytes(std::size_t count, std::string_view what) {
    if (count > bytes_.size() - at_) {
      fail_at_end(what);
    }
    return bytes_.substr(std::exchange(at_, at_ + count), count);
  }

  /// Reads a number that is written as text even in a binary file.
  double written_number(std::string_view what) {
    const std::string_view text = required_word(what);
    const std::optional<double> value = word_number(text);
    if (!value) {
      fail(what, " is ", excerpt(text), "; it must be a number");
    }
    return *value;
  }

  Index written_integer(std::string_view what, Index low = 0, Index high = max_nodes) {
    return as_integer(written_number(what), what, low, high);
  }

  /// A value, which in a binary file has this type.
  double number(NumberType type, std::string_view what) {
    if (!order_) {
      return written_number(what);
    }
    type.order = *order_;
    return load_number(&take_bytes(type.bytes, what).front(), type);
  }

  Index integer(NumberType type, std::string_view what, Index low = 0, Index high = max_nodes) {
    return as_integer(number(type, what), what, low, high);
  }

  [[nodiscard]] Index as_integer(double value, std::string_view what, Index low, Index high) const {
    if (value != std::floor(value) || value < static_cast<double>(low) ||
        value > static_cast<double>(high)) {
      fail(what, " is ", value, "; it must be a whole number in [", low, ", ", high, "]");
    }
    return static_cast<Index>(value);
  }

  /// Refuses a count that the rest of the file cannot hold, at a byte or more for each number.
  void require_room(Index count, Index numbers_each, std::string_view what) const {
    if (const auto left = static_cast<Index>(bytes_.size() - at_); count > left / numbers_each) {
      fail("the header claims ", count, " ", what, ", but only ", left, " bytes follow");
    }
  }

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    if (is_binary()) {
      fail_file(name_, "byte ", at_, ": ", parts...);
    }
    fail_file(name_, "line ", line_at(bytes_, std::max<std::size_t>(at_, 1) - 1), ": ", parts...);
  }

 private:
  static bool is_space(char c) { return is_blank(c) || c == '\n' || c == '\r'; }

  [[noreturn]] void fail_at_end(std::string_view what) const {
    fail("the file ends where ", what, " should be");
  }

  std::string_view bytes_;
  std::string_view name_;
  std::size_t at_ = 0;
  std::optional<std::endian> order_;
};

}  // namespace eikonal::detail
