#pragma once

#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/detail/text/records.hpp>

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Finds the header among the comments above the rows, where NumPy and CloudCompare put it.
class CommentedHeader {
 public:
  /// A usual row has `filled` cells up to its last nonempty one. A header may have up to `width`.
  CommentedHeader(char delimiter, Index filled, Index width)
      : delimiter_(delimiter), filled_(filled), width_(delimiter == ' ' ? filled : width) {}

  /// Empty if no comment was a header.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// If no header was found, adds the comment that might have been one to `skipped_lines`.
  void report_doubt(std::vector<std::string>& skipped_lines) const {
    if (names_.empty() && !doubtful_.empty()) {
      skipped_lines.emplace_back(doubtful_);
    }
  }

  /// Takes the next comment, which outlives this object. Returns whether it is a header.
  bool offer(std::string_view line) {
    std::string_view text = line.substr(std::min(line.find_first_not_of("#%/"), line.size()));
    if (const std::size_t colon = text.find(':');
        colon != std::string_view::npos &&
        is_listed(bare_name(text.substr(0, colon)), " columns fields format header ")) {
      text.remove_prefix(colon + 1);
    }
    // `savetxt` writes the header as it was typed, whatever the delimiter of the rows.
    for (const char delimiter : {'\t', ';', ',', '|', delimiter_, ' '}) {
      std::vector<std::string> words = words_in(text, delimiter);
      const Index count = std::ssize(words);
      const bool fits = count >= filled_ && count <= (delimiter == delimiter_ ? width_ : filled_) &&
                        (delimiter != ' ' || !is_prose(words));
      const bool names_pair = !named_coordinates(words).empty() || !named_ends(words).empty();
      const bool is_known = names_pair || 2 * std::ranges::count_if(words, is_usual_name) > count;
      // Prose has blanks between its words too, but seldom the other delimiters.
      const bool is_delimited = delimiter == delimiter_ && delimiter != ' ' && count > 1;
      if (fits && (is_known || (is_delimited && count == filled_ && names_.empty()))) {
        names_ = std::move(words);
        return true;
      }
      if (names_pair || (count == filled_ && count > 0 && delimiter == delimiter_)) {
        doubtful_ = line;
      }
    }
    return false;
  }

 private:
  /// The words of a line, or none if any is a number. A unit in brackets stays with its name.
  static std::vector<std::string> words_in(std::string_view text, char delimiter) {
    std::vector<TextCell> cells;
    RecordSplitter(text, delimiter).split(0, cells);
    std::vector<std::string> words;
    for (std::string& word : words_of(cells)) {
      if (cell_number(word, 0)) {
        return {};
      }
      if (delimiter == ' ' && !words.empty() && word.find_first_of("([") == 0) {
        words.back() += " " + word;
      } else {
        words.push_back(std::move(word));
      }
    }
    return words;
  }

  /// Such as "x and y", "source to target" or "from -> to".
  static bool is_prose(const std::vector<std::string>& words) {
    const auto has = [&](std::string_view list) {
      return std::ranges::any_of(
          words, [&](const std::string& word) { return is_listed(lower_case(word), list); });
    };
    return has(" and or of the in is are with for by - -> --> = ") ||
           (has(" to ") && has(" target destination "));
  }

  static bool is_usual_name(const std::string& name) {
    const std::string bare = bare_name(name);
    const bool is_symbol = bare.size() == 1 || (bare.size() == 2 && is_digit(bare[1]));
    return !bare.empty() &&
           (is_symbol || name.find_first_of("_([") != std::string::npos || names_length(name) ||
            is_bookkeeping(name) || is_appearance(name, false) ||
            is_listed(bare,
                      " source start end oneway speed velocity slowness potential value radius "
                      "depth height elevation lon lat longitude latitude theta phi "));
  }

  char delimiter_;
  Index filled_;
  Index width_;
  std::vector<std::string> names_;
  std::string_view doubtful_;
};

}  // namespace eikonal::detail
