#pragma once

#include <eikonal/io/detail/text/numbers.hpp>
#include <eikonal/io/file.hpp>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal::detail {

/// One cell of delimited text, without its quotes and the blanks around it.
struct TextCell {
  std::string_view text;
  /// The quote character around the cell, or 0. Inside the cell that character is doubled.
  char quote = 0;

  [[nodiscard]] std::string unquoted() const {
    std::string result;
    for (std::size_t i = 0; i < text.size(); i += quote != 0 && text[i] == quote ? 2U : 1U) {
      result += text[i];
    }
    return result;
  }
};

/// Splits text into records of cells. The delimiter ' ' stands for any run of blanks.
class RecordSplitter {
 public:
  RecordSplitter(std::string_view text, char delimiter) : text_(text), delimiter_(delimiter) {}

  /// Splits the record that starts at `at`, and returns where the next starts. A quoted cell may
  /// hold line breaks; a quote that is not closed at the end of a cell is plain text.
  std::size_t split(std::size_t at, std::vector<TextCell>& cells) const {
    cells.clear();
    while (true) {
      at = skip_blanks(at);
      if (delimiter_ == ' ' &&
          (is_end(at) || (!cells.empty() && text_[at] == '#' && is_cell_end(at + 1)))) {
        return std::min(text_.find('\n', at), text_.size()) + 1;
      }
      if (!take_quoted(at, cells)) {
        const std::size_t start = at;
        while (!is_cell_end(at)) {
          ++at;
        }
        cells.push_back({trimmed(text_.substr(start, at - start))});
      }
      if (is_end(at)) {
        return at + 1;
      }
      at += delimiter_ == ' ' ? 0 : 1;
    }
  }

 private:
  [[nodiscard]] bool is_end(std::size_t at) const {
    return at >= text_.size() || text_[at] == '\n';
  }

  [[nodiscard]] bool is_cell_end(std::size_t at) const {
    return is_end(at) || text_[at] == delimiter_ || (text_[at] == '\t' && delimiter_ == ' ');
  }

  [[nodiscard]] std::size_t skip_blanks(std::size_t at) const {
    while (at < text_.size() && is_blank(text_[at]) && (delimiter_ != '\t' || text_[at] != '\t')) {
      ++at;
    }
    return at;
  }

  bool take_quoted(std::size_t& at, std::vector<TextCell>& cells) const {
    if (at >= text_.size() || (text_[at] != '"' && text_[at] != '\'')) {
      return false;
    }
    const char quote = text_[at];
    // An apostrophe may just start a word, so it quotes within its cell only.
    std::size_t close = at + 1;
    while (close < text_.size() && (quote == '"' || !is_cell_end(close)) &&
           (text_[close] != quote || (close + 1 < text_.size() && text_[close + 1] == quote))) {
      close += text_[close] == quote ? 2U : 1U;
    }
    if (close >= text_.size() || text_[close] != quote) {
      return false;
    }
    const std::size_t after = delimiter_ == ' ' ? close + 1 : skip_blanks(close + 1);
    if (!is_cell_end(after)) {
      return false;
    }
    cells.push_back({trimmed(text_.substr(at + 1, close - at - 1)), quote});
    at = after;
    return true;
  }

  std::string_view text_;
  char delimiter_;
};

/// The number of cells up to the last that is not empty.
inline Index filled_width(const std::vector<TextCell>& cells) {
  return cells.rend() - std::find_if(cells.rbegin(), cells.rend(),
                                     [](const TextCell& cell) { return !cell.text.empty(); });
}

/// The text of the cells up to the last that is not empty.
inline std::vector<std::string> words_of(const std::vector<TextCell>& cells) {
  std::vector<std::string> words;
  std::transform(cells.begin(), cells.begin() + filled_width(cells), std::back_inserter(words),
                 [](const TextCell& cell) { return cell.unquoted(); });
  return words;
}

/// The length of the mark with which a comment line starts, or 0. Spreadsheets' errors are data.
inline std::size_t comment_mark(std::string_view line) {
  for (const std::string_view error :
       {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#SPILL!"}) {
    if (line.starts_with(error)) {
      return 0;
    }
  }
  const std::size_t after = line.find_first_not_of('#');
  if (after >= 3 && after < line.size() &&
      std::string_view(",;\t").find(line[after]) != std::string_view::npos) {
    return 0;  // A cell that was too narrow for its number.
  }
  return line.starts_with("//") ? 2 : std::size_t{line.starts_with('#') || line.starts_with('%')};
}

/// The number in a cell, which may be followed by a comment.
inline std::optional<SpelledNumber> cell_number(std::string_view cell, char decimal) {
  if (const auto value = decimal == ',' ? std::nullopt : plain_number(cell)) [[likely]] {
    return SpelledNumber{*value, cell.find('.') != std::string_view::npos ? '.' : '\0'};
  }
  return spelled_number(trimmed(cell.substr(0, cell.find(" #"))), decimal);
}

}  // namespace eikonal::detail
