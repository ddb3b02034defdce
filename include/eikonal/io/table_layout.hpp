#pragma once

#include <eikonal/io/column_names.hpp>
#include <eikonal/io/records.hpp>

#include <algorithm>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal {

/// How delimited text is written. What is not set is worked out from the file.
struct TableOptions {
  /// Such as ',', ';' or '\t'. ' ' stands for any run of blanks.
  std::optional<char> delimiter{};
  /// '.' or ','. The other may then group thousands.
  std::optional<char> decimal{};
  /// Whether the first row names the columns.
  std::optional<bool> header{};
};

namespace detail {

/// Up to 200 lines from the start of the text and 200 from its end, without comments.
inline std::vector<std::string_view> sample_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  for (int end = 0; end < 2; ++end) {
    for (std::size_t taken = 0; taken < 200 && !text.empty();) {
      const std::size_t cut =
          end == 0 ? std::min(text.find('\n'), text.size()) : text.rfind('\n') + 1;
      const std::string_view line = end == 0 ? text.substr(0, cut) : text.substr(cut);
      text = end == 0 ? text.substr(std::min(cut + 1, text.size()))
                      : text.substr(0, std::max<std::size_t>(cut, 1) - 1);
      if (!trimmed(line).empty() && comment_mark(trimmed(line)) == 0) {
        lines.push_back(line);
        ++taken;
      }
    }
  }
  return lines;
}

/// What the rows of numbers in a sample look like, when split by one delimiter.
struct RowShape {
  char delimiter = ',';
  /// The usual number of cells up to the last that is filled, and the most that such a row has.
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
      }
    }
  }
};

/// The delimiter that puts the most digits into numbers. Of equals it is the one with more columns,
/// so 1,5 is two columns.
inline RowShape find_row_shape(std::string_view text, const TableOptions& options) {
  const auto lines = sample_lines(text);
  const char decimal = options.decimal.value_or(0);
  if (options.delimiter) {
    return {lines, *options.delimiter, decimal};
  }
  RowShape best(lines, '\t', decimal);
  for (const char delimiter : {';', ',', '|', ' '}) {
    RowShape shape(lines, delimiter, decimal);
    const auto columns = [](const RowShape& of) { return std::ranges::count(of.numeric, true); };
    if (delimiter != decimal && (shape.score > best.score ||
                                 (shape.score == best.score && columns(shape) > columns(best)))) {
      best = std::move(shape);
    }
  }
  return best;
}

/// Where the rows of a table start, and what stands above them.
class TableLayout {
 public:
  RowShape shape;
  /// Empty if there is no header.
  std::vector<std::string> names;
  /// Lines above the rows that are neither header nor comment.
  std::vector<std::string> titles;
  std::size_t start = 0;
  Index first_line = 1;

  TableLayout(std::string_view text, std::string_view name, TableOptions options)
      : shape(find_row_shape(text, declared(text, options))) {
    const RecordSplitter splitter(text, shape.delimiter);
    std::vector<TextCell> cells;
    std::vector<std::string> commented;
    while (start < text.size()) {
      const std::string_view line = trimmed(text.substr(start, text.find('\n', start) - start));
      std::size_t next = std::min(text.find('\n', start), text.size()) + 1;
      if (const std::size_t mark = comment_mark(line);
          mark > 0 && !is_row(line, options.decimal.value_or(0))) {
        commented = commented_header(line.substr(mark)).value_or(commented);
      } else if (!lower_case(line.substr(0, 4)).starts_with("sep=")) {
        next = splitter.split(start, cells);
        if (filled_width(cells) > 0 && !take_heading(cells, line, options, name)) {
          break;
        }
      }
      first_line += std::ranges::count(text.substr(start, next - start), '\n');
      start = next;
    }
    names = names.empty() && options.header != false ? commented : names;
    shape.width = names.empty() ? shape.width : std::ssize(names);
  }

  /// Whether a line that starts like a comment is a row whose first cell is text, such as "#7".
  [[nodiscard]] bool is_row(std::string_view line, char decimal) const {
    if (shape.numeric.empty() || shape.numeric.front()) {
      return false;
    }
    std::vector<TextCell> cells;
    RecordSplitter(line, shape.delimiter).split(0, cells);
    return filled_width(cells) >= shape.filled && is_data(cells, decimal);
  }

 private:
  /// Excel's first line "sep=;" names the delimiter.
  static TableOptions declared(std::string_view text, TableOptions options) {
    if (!options.delimiter && text.size() > 4 && lower_case(text.substr(0, 4)) == "sep=") {
      options.delimiter = text[4];
    }
    return options;
  }

  /// Half the numbers make a row, so that a broken first row is refused and not taken for a title.
  [[nodiscard]] bool is_data(const std::vector<TextCell>& cells, char decimal) const {
    Index numbers = 0;
    for (std::size_t k = 0; k < std::min(cells.size(), shape.numeric.size()); ++k) {
      numbers +=
          shape.numeric[k] && (cell_number(cells[k].text, decimal) ||
                               is_listed(lower_case(cells[k].text), " na n/a null none #n/a ? "))
              ? 1
              : 0;
    }
    return numbers > 0 && (2 * numbers >= std::ranges::count(shape.numeric, true) ||
                           numbers == filled_width(cells));
  }

  /// NumPy and CloudCompare put the header in a comment.
  [[nodiscard]] std::optional<std::vector<std::string>> commented_header(
      std::string_view comment) const {
    std::vector<TextCell> cells;
    RecordSplitter(comment, shape.delimiter).split(0, cells);
    const auto words = as_names(cells);
    return std::ssize(words) == shape.filled && !named_coordinates(words).empty()
               ? std::optional(words)
               : std::nullopt;
  }

  static std::vector<std::string> as_names(const std::vector<TextCell>& cells) {
    std::vector<std::string> words;
    std::transform(cells.begin(), cells.begin() + filled_width(cells), std::back_inserter(words),
                   [](const TextCell& cell) { return cell.unquoted(); });
    return words;
  }

  /// Whether the cells are 0, 1, 2, …, as pandas names columns that have no names.
  static bool counts_columns(std::span<const TextCell> cells) {
    Index next = 0;
    return std::ranges::all_of(cells,
                               [&](const TextCell& cell) { return cell.text == concat(next++); });
  }

  /// Takes a line as a header or a title; false if it is the first row.
  bool take_heading(const std::vector<TextCell>& cells, std::string_view line,
                    const TableOptions& options, std::string_view name) {
    const bool forced = names.empty() && filled_width(cells) >= shape.filled &&
                        (options.header == true || (!options.header && cells[0].text.empty() &&
                                                    counts_columns(std::span(cells).subspan(1))));
    if (!forced && (options.header == false || is_data(cells, options.decimal.value_or(0)))) {
      if (!options.header && names.empty() && cells.size() > 3 && counts_columns(cells)) {
        fail_file(name, "line ", first_line, ": ", excerpt(line),
                  " may be a header or a row; say which with the option header");
      }
      return false;
    }
    std::vector<std::string> words = as_names(cells);
    if (std::ssize(words) == shape.filled - 1 && shape.filled > 2 &&
        !named_coordinates(words).empty() && !shape.numeric.front()) {
      words.insert(words.begin(), "");  // R leaves its row names without a heading.
    }
    const bool fits = shape.delimiter == ' ' ? std::ssize(words) == shape.filled
                                             : std::ssize(words) >= shape.filled;
    const bool names_axes = !named_coordinates(words).empty();
    if (!fits && names_axes && std::ssize(words) < shape.filled && std::ssize(words) <= 3) {
      fail_file(name, "line ", first_line, ": the header has ", words.size(),
                " columns, but the rows have ", shape.filled,
                shape.delimiter == ','
                    ? "; if commas are also decimal marks, save with another delimiter"
                    : "");
    }
    // A row of units may follow the names, and a title may come before them.
    if (fits && (names_axes || named_coordinates(names).empty()) &&
        (names.empty() || !is_units(words))) {
      std::swap(names, words);
      std::swap(header_line_, line);
    }
    if (!line.empty()) {
      titles.emplace_back(line);
    }
    return true;
  }

  /// Units repeat or stand in brackets, as names do not.
  static bool is_units(const std::vector<std::string>& words) {
    return std::ranges::adjacent_find(words) != words.end() || words.back().ends_with(']') ||
           words.back().starts_with('(');
  }

  std::string_view header_line_;
};

}  // namespace detail
}  // namespace eikonal
