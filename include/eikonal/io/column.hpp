#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/io/detail/text/numbers.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <string>
#include <utility>
#include <vector>

namespace eikonal {

/// Selects a column of a table, by its name or by its number.
class Column {
 public:
  /// @param name In any letter case. If no column has this name, it may spell a number.
  Column(std::string name) : name_(std::move(name)) {}
  /// @param name The same, as a C string.
  Column(const char* name) : name_(name) {}
  /// @param number Counted from 0.
  template <std::integral Number>
  Column(Number number) : name_(detail::concat(number)), is_number_(true) {}

  /// For the readers; not part of the interface.
  friend Index find_column(const Column& column, const std::vector<std::string>& names, Index count,
                           std::string_view file) {
    return column.find(names, count, file);
  }

 private:
  /// Its number among `count` columns, whose `names` may be empty. `file` is for messages.
  [[nodiscard]] Index find(const std::vector<std::string>& names, Index count,
                           std::string_view file) const {
    if (!is_number_) {
      const auto matches = [&](const std::string& name) {
        return detail::lower_case(name) == detail::lower_case(name_);
      };
      if (std::ranges::count_if(names, matches) > 1) {
        detail::refuse(file, ": several columns are named ", detail::excerpt(name_),
                       "; choose one by its number");
      }
      if (const auto found = std::ranges::find_if(names, matches); found != names.end()) {
        return found - names.begin();
      }
    }
    const double number = detail::plain_number(name_).value_or(-1);
    if (number >= 0 && number < static_cast<double>(count) && number == std::floor(number)) {
      return static_cast<Index>(number);
    }
    std::string known;
    for (std::size_t k = 0; k < std::min<std::size_t>(names.size(), 12); ++k) {
      known += detail::excerpt(names[k]) + ", ";
    }
    known += names.size() > 12 ? "..., " : "";
    detail::refuse(file, ": there is no column ", detail::excerpt(name_), "; the columns are ",
                   known, names.empty() ? "" : "or ", "by number 0 to ", count - 1);
  }

  std::string name_;
  bool is_number_ = false;
};

}  // namespace eikonal
