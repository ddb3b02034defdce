#pragma once

#include <eikonal/io/detail/text/records.hpp>
#include <eikonal/io/row_shape.hpp>

#include <algorithm>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Up to 200 lines from the start of the text and 200 from its end.
inline std::vector<std::string_view> sample_lines(std::string_view text, bool with_comments) {
  std::vector<std::string_view> lines;
  for (int end = 0; end < 2; ++end) {
    for (std::size_t taken = 0; taken < 200 && !text.empty();) {
      const std::size_t cut =
          end == 0 ? std::min(text.find('\n'), text.size()) : text.rfind('\n') + 1;
      const std::string_view line = end == 0 ? text.substr(0, cut) : text.substr(cut);
      text = end == 0 ? text.substr(std::min(cut + 1, text.size()))
                      : text.substr(0, std::max<std::size_t>(cut, 1) - 1);
      if (!trimmed(line).empty() && (with_comments || comment_mark(trimmed(line)) == 0)) {
        lines.push_back(line);
        ++taken;
      }
    }
  }
  return lines;
}

/// A sample without comments. If that leaves at most a header, the rows must start like comments,
/// as "#1" or "#ff0000" do, and only lines with a blank after the mark are dropped.
inline std::vector<std::string_view> sample_lines(std::string_view text) {
  auto lines = sample_lines(text, false);
  const bool has_rows =
      lines.size() > 1 ||
      (lines.size() == 1 && lines[0].find_first_of("0123456789") != std::string_view::npos);
  if (!has_rows) {
    lines = sample_lines(text, true);
    std::erase_if(lines, [](std::string_view line) {
      const std::size_t after_mark = line.find_first_not_of("#%/");
      return after_mark > 0 && after_mark < line.size() && line[after_mark] == ' ';
    });
  }
  return lines;
}

/// What the rows of numbers in a sample look like, when split by one delimiter.
struct RowShape {
  char delimiter = ',';
  /// `filled` is the usual number of cells up to the last nonempty one. `width` is the most cells
  /// in a row, with any empty cells or rare text at its end.
  Index filled = 0;
  Index width = 0;
  /// For each of the filled columns, whether it mostly holds numbers.
  std::vector<bool> numeric;
  /// How many digits lie in numbers.
  double score = 0;

  RowShape(const std::vector<std::string_view>& lines, char separator, char decimal)
      : delimiter(separator) {
    struct Tally {
      Index rows = 0;
      Index width = 0;

      std::vector<Index> numbers;
    };
    std::map<Index, Tally> tallies;
    std::vector<TextCell> cells;

    for (const std::string_view line : lines) {
      RecordSplitter(line, delimiter).split(0, cells);
      const auto is_number = [&](const TextCell& cell) {
        return cell_number(cell.text, decimal).has_value();
      };
      if (std::ranges::any_of(cells, is_number)) {
        Tally& tally = tallies[filled_width(cells)];
        ++tally.rows;
        tally.width = std::max(tally.width, std::ssize(cells));
        tally.numbers.resize(static_cast<std::size_t>(filled_width(cells)));
        for (std::size_t k = 0; k < tally.numbers.size(); ++k) {
          tally.numbers[k] += is_number(cells[k]) ? 1 : 0;
          score += is_number(cells[k])
                       ? static_cast<double>(std::ranges::count_if(cells[k].text, is_digit))
                       : 0;
        }
      }
    }
    Index most = 0;
    for (const auto& [count, tally] : tallies) {
      if (tally.rows >= most) {
        most = tally.rows;
        filled = count;
        width = tally.width;
        numeric.clear();
        std::ranges::transform(tally.numbers, std::back_inserter(numeric),
                               [rows = tally.rows](Index numbers) { return 2 * numbers >= rows; });
      } else if (std::all_of(tally.numbers.begin() + filled, tally.numbers.end(),
                             [](Index numbers) { return numbers == 0; })) {
        width = std::max(width, count);  // A last column of text that few rows have.
      }
    }
  }

  /// How many cells a row must have. It may leave out text at its end, but no number.
  [[nodiscard]] Index needed() const {
    return numeric.rend() - std::find(numeric.rbegin(), numeric.rend(), true);
  }
};

/// Whether some tab-separated cell holds several numbers. If none does, blanks are not delimiters,
/// and only separate the words of a cell such as "2 kg".
inline bool mixes_tabs_and_blanks(const std::vector<std::string_view>& lines, char decimal) {
  std::vector<TextCell> cells;
  std::vector<TextCell> words;
  return std::ranges::any_of(lines, [&](std::string_view line) {
    RecordSplitter(line, '\t').split(0, cells);
    return std::ranges::any_of(cells, [&](const TextCell& cell) {
      RecordSplitter(cell.text, ' ').split(0, words);
      return words.size() > 1 && !cell_number(cell.text, decimal) &&
             std::ranges::all_of(words, [&](const TextCell& word) {
               return cell_number(word.text, decimal).has_value();
             });
    });
  });
}

/// Chooses the delimiter that puts the most digits into numbers. A tie goes to the one with more
/// numeric columns, so 1,5 is two columns.
inline RowShape find_row_shape(std::string_view text, const TableOptions& options) {
  const auto lines = sample_lines(text);
  const char decimal = options.decimal.value_or(0);
  if (options.delimiter) {
    return {lines, *options.delimiter, decimal};
  }
  RowShape best(lines, '\t', decimal);
  for (const char delimiter : {';', ',', '|', ' '}) {
    if (delimiter == ' ' && best.delimiter == '\t' && best.filled > 1 &&
        !mixes_tabs_and_blanks(lines, decimal)) {
      break;
    }
    RowShape shape(lines, delimiter, decimal);
    const auto columns = [](const RowShape& of) { return std::ranges::count(of.numeric, true); };
    if (delimiter != decimal && (shape.score > best.score ||
                                 (shape.score == best.score && columns(shape) > columns(best)))) {
      best = std::move(shape);
    }
  }
  return best;
}

}  // namespace eikonal::detail
