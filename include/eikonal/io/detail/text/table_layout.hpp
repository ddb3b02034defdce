#pragma once

#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/detail/text/commented_header.hpp>
#include <eikonal/io/detail/text/records.hpp>
#include <eikonal/io/detail/text/row_shape.hpp>

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal::detail {

/// Where the rows of a table start, and what stands above them.
class TableLayout {
 public:
  RowShape shape;
  /// Empty if there is no header.
  std::vector<std::string> names;
  /// Titles and units.
  std::vector<std::string> skipped_lines;
  std::size_t start = 0;
  Index first_line = 1;

  TableLayout(std::string_view text, std::string_view name, TableOptions options)
      : shape(find_row_shape(text, declared(text, options))) {
    const RecordSplitter splitter(text, shape.delimiter);
    std::vector<TextCell> cells;
    CommentedHeader commented(shape.delimiter, shape.filled, shape.width);
    while (start < text.size()) {
      const std::string_view line = trimmed(text.substr(start, text.find('\n', start) - start));
      std::size_t next = std::min(text.find('\n', start), text.size()) + 1;
      if (comment_mark(line) > 0 && !is_row(line, options.decimal.value_or(0))) {
        if (looks_like_row(line, options.decimal.value_or(0))) {
          skipped_lines.emplace_back(line);
        } else if (commented.offer(line) && options.header == true) {
          options.header.reset();  // This is the header, so a row of numbers below it is a row.
        }
      } else if (!lower_case(line.substr(0, 4)).starts_with("sep=")) {
        next = splitter.split(start, cells);
        if (names.empty() && options.header != false && are_usual_units(cells)) {
          names = commented.names();
        }
        if (filled_width(cells) > 0 && !take_heading(cells, line, options)) {
          if (names.empty() && options.header != false) {
            names = commented.names();
            commented.report_doubt(skipped_lines);
          }
          require_clear_start(cells, text.substr(std::min(next, text.size())), options, name);
          break;
        }
        follows_gap_ = filled_width(cells) == 0;
      }
      first_line += std::ranges::count(text.substr(start, next - start), '\n');
      start = next;
    }
    shape.width = names.empty() ? shape.width : std::ssize(names);
  }

  /// Whether a line that starts like a comment is a row whose first cell is text, such as "#7".
  [[nodiscard]] bool is_row(std::string_view line, char decimal) const {
    return !shape.numeric.empty() && !shape.numeric.front() && looks_like_row(line, decimal);
  }

  [[nodiscard]] bool looks_like_row(std::string_view line, char decimal) const {
    std::vector<TextCell> cells;
    RecordSplitter(line, shape.delimiter).split(0, cells);
    return std::ssize(cells) >= shape.needed() && is_data(cells, decimal);
  }

 private:
  /// Excel's first line "sep=;" names the delimiter.
  static TableOptions declared(std::string_view text, TableOptions options) {
    if (!options.delimiter && text.size() > 4 && lower_case(text.substr(0, 4)) == "sep=") {
      options.delimiter = text[4];
    }
    return options;
  }

  /// Whether the cells are a row of data. Numbers in half the numeric columns suffice, so that a
  /// broken first row is refused and not taken for a title.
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
                           numbers == std::ranges::count(cells, false, [](const TextCell& cell) {
                             return cell.text.empty();
                           }));
  }

  /// Whether all cells are units. Below a commented header, such a line is not a second header.
  static bool are_usual_units(const std::vector<TextCell>& cells) {
    return filled_width(cells) > 0 && std::ranges::all_of(cells, [](const TextCell& cell) {
             return is_listed(bare_name(cell.text), "  m mm cm km ft s ms kms kmh deg rad kg ");
           });
  }

  /// Whether the cells are 0, 1, 2, …, as pandas names columns that have no names.
  static bool counts_columns(std::span<const TextCell> cells) {
    Index next = 0;
    return std::ranges::all_of(cells,
                               [&](const TextCell& cell) { return cell.text == concat(next++); });
  }

  /// Takes a line as a header, a title or a row of units; false if it is the first row.
  bool take_heading(const std::vector<TextCell>& cells, std::string_view line,
                    const TableOptions& options) {
    const bool has_index = cells[0].text.empty() && counts_columns(std::span(cells).subspan(1));
    const bool forced =
        names.empty() && filled_width(cells) >= shape.filled && options.header.value_or(has_index);
    if (!forced && (options.header == false || is_data(cells, options.decimal.value_or(0)))) {
      return false;
    }
    std::vector<std::string> words = words_of(cells);
    const bool names_axes = !named_coordinates(words).empty();
    if (std::ssize(words) == shape.filled - 1 && words.size() > 1 &&
        (cells[0].quote != 0 || (names_axes && !shape.numeric.front()))) {
      words.insert(words.begin(), "");  // R leaves its row names without a heading.
    }
    const bool fits = shape.delimiter == ' ' ? std::ssize(words) == shape.filled
                                             : std::ssize(words) >= shape.filled;
    if (fits &&
        (names.empty() || names_axes || (follows_gap_ && named_coordinates(names).empty()))) {
      std::swap(names, words);
      std::swap(header_line_, line);
    } else if (!names.empty() && !may_be_units(cells)) {
      return false;
    } else if (names_axes) {
      misfit_ = concat("line ", first_line, ": the header has ", words.size(),
                       " columns, but the rows have ", shape.filled);
    }
    if (!line.empty()) {
      skipped_lines.emplace_back(line);
    }
    return true;
  }

  /// Whether the columns of numbers hold words, and nothing like a broken number.
  [[nodiscard]] bool may_be_units(const std::vector<TextCell>& cells) const {
    bool has_word = false;
    for (std::size_t k = 0; k < std::min(cells.size(), shape.numeric.size()); ++k) {
      if (shape.numeric[k] && !cells[k].text.empty()) {
        if (cells[k].text.find_first_of("0123456789") <= 1 && !cells[k].text.starts_with('m') &&
            !cells[k].text.starts_with("1/")) {
          return false;
        }
        has_word = true;
      }
    }
    return has_word;
  }

  /// Refuses a first row that may be a header, and a header that does not fit the rows.
  void require_clear_start(const std::vector<TextCell>& cells, std::string_view rest,
                           const TableOptions& options, std::string_view name) const {
    if (names.empty() && !misfit_.empty()) {
      fail_file(name, misfit_,
                shape.delimiter == ','
                    ? "; if commas are also decimal marks, save with another delimiter"
                    : "");
    }
    const std::string_view second = rest.substr(0, rest.find('\n'));
    const bool stands_out =
        std::ranges::count(second, '.') >= std::ssize(cells) && second.size() > 9;
    if (!options.header && names.empty() && counts_columns(cells) &&
        (cells.size() > 3 || stands_out)) {
      fail_file(name, "line ", first_line,
                ": 0, 1, ... may be a header or a row; say which with the option header");
    }
  }

  std::string_view header_line_;
  bool follows_gap_ = false;
  std::string misfit_;
};

}  // namespace eikonal::detail
