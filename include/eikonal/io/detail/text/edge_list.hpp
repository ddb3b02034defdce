#pragma once

#include <eikonal/io/column.hpp>
#include <eikonal/io/detail/text/edge_columns.hpp>
#include <eikonal/io/detail/text/row_shape.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Delimited text with an edge in each row. Unlike a `Table`, it need not hold any number.
class EdgeList {
 public:
  struct Row {
    std::array<TextCell, 2> ends;
    /// Negative if there is no edge this way.
    double length = 1;
    /// The same for the way back, if the file gives it or rules it out.
    std::optional<double> reverse{};
    /// Whether the file says that the edge is not one-way.
    bool is_two_way = false;
  };

  /// `columns` are from, to and optionally the length, or none.
  EdgeList(std::string_view text, std::string_view name, const std::vector<Column>& columns,
           const TableOptions& options)
      : text_(text), name_(name), options_(options), lines_(sample_lines(text)) {
    if (lower_case(text.substr(0, 4)) == "sep=" && text.size() > 4) {
      options_.delimiter = options.delimiter.value_or(text[4]);
      at_ = text.find('\n');
    }
    choose_delimiter();
    if (!next_row()) {
      fail_file(name, "there are no edges");
    }
    // A header may stand under a row of headings for groups of columns.
    for (bool is_heading = options.header.value_or(is_header()); is_heading;
         is_heading = !named_ends(words_of(cells_)).empty() && named_ends(names_).empty()) {
      names_ = words_of(cells_);
      if (!next_row()) {
        fail_file(name, "there are no edges");
      }
    }
    choose_columns(columns);
    do {
      add_row();
    } while (next_row());
  }

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] const std::vector<std::string>& skipped_lines() const { return skipped_lines_; }

  [[nodiscard]] std::vector<std::string> column_names() const {
    std::vector<std::string> result;
    std::ranges::transform(columns_, std::back_inserter(result),
                           [&](std::size_t k) { return names_.empty() ? concat(k) : names_[k]; });
    return result;
  }

  /// The name of the column that says which ways the edges run, or empty.
  [[nodiscard]] std::string direction_column() const {
    const Index k = std::max(reverse_, oneway_);
    return k < 0 ? "" : names_[static_cast<std::size_t>(k)];
  }

 private:
  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    fail_file(name_, "line ", 1 + std::ranges::count(text_.substr(0, start_), '\n'), ": ",
              parts...);
  }

  [[nodiscard]] bool is_number(const TextCell& cell) const {
    return cell_number(cell.text, options_.decimal.value_or(0)).has_value();
  }

  [[nodiscard]] static std::vector<TextCell> split(std::string_view line, char delimiter) {
    std::vector<TextCell> cells;
    // NetworkX ends a line with a dictionary, such as {'weight': 5}.
    const std::size_t brace = line.ends_with('}') ? line.find(" {") : npos;
    RecordSplitter(line.substr(0, brace), delimiter).split(0, cells);
    cells.resize(static_cast<std::size_t>(filled_width(cells)));
    if (brace != npos && delimiter == ' ' && !line.ends_with(" {}")) {
      const std::size_t key = line.find("'weight':", brace);
      const std::string_view rest = line.substr(key == npos ? brace : key + 9);
      cells.push_back({trimmed(rest.substr(0, rest.find_first_of(",}")))});
    }
    return cells;
  }

  /// The first that cuts most lines. Names may hold blanks, and numbers commas.
  void choose_delimiter() {
    const auto cuts_most = [&](char delimiter) {
      return 2 * std::ranges::count_if(
                     lines_, [&](auto line) { return split(line, delimiter).size() > 1; }) >=
             std::ssize(lines_);
    };
    const auto by_blanks = split(lines_.empty() ? "" : lines_.back(), ' ');
    const bool has_decimal_commas = by_blanks.size() > 2 && is_number(by_blanks.back()) &&
                                    by_blanks[1].text.find(',') == npos &&
                                    by_blanks[0].text.find(',') == npos;
    for (const char delimiter : {'\t', ';', '|', ','}) {
      if (!options_.delimiter && cuts_most(delimiter) &&
          (delimiter != ',' || !has_decimal_commas)) {
        options_.delimiter = delimiter;
      }
    }
    delimiter_ = options_.delimiter.value_or(' ');
    std::map<std::size_t, Index> tally;
    for (const std::string_view line : lines_) {
      const std::size_t width = split(line, delimiter_).size();
      width_ = ++tally[width] > tally[width_] ? width : width_;
    }
  }

  /// A line such as "#a,b,1" is an edge from a name that starts like a comment. "#1,2,1" is not.
  [[nodiscard]] bool is_comment(std::string_view line) {
    const std::size_t mark = comment_mark(line);
    if (mark == 0) {
      return false;
    }
    const auto cells = split(line.substr(mark), delimiter_);
    const bool fits = cells.size() == width_ && width_ > 1;
    const bool has_length =
        fits && std::ranges::any_of(cells, [&](auto c) { return is_number(c); });
    if (fits && !is_blank(line[mark]) && !is_number(cells[0]) && (width_ == 2 || has_length)) {
      return false;
    }
    if (has_length) {
      skipped_lines_.emplace_back(line);
    }
    return true;
  }

  bool next_row() {
    while (at_ < text_.size()) {
      start_ = at_;
      const std::size_t end = std::min(text_.find('\n', at_), text_.size());
      const std::string_view line = text_.substr(at_, end - at_);
      at_ = end + 1;
      cells_ = split(line, delimiter_);
      if (is_comment(trimmed(line)) || cells_.empty()) {
        continue;
      }
      const bool is_first = names_.empty() && rows_.empty();
      if (is_first && cells_.size() != width_ && (cells_.size() == 1 || delimiter_ == ' ') &&
          !is_number(cells_[0]) && !is_number(cells_.back())) {
        skipped_lines_.emplace_back(line);
        continue;
      }
      return true;
    }
    return false;
  }

  /// Whether a column holds numbers, or what is meant as one, such as 0:05:00 or $2.50.
  [[nodiscard]] bool has_amounts(std::size_t k) const {
    const auto count = std::ranges::count_if(lines_, [&](std::string_view line) {
      const auto cells = split(line, delimiter_);
      return k < cells.size() &&
             (is_number(cells[k]) || cells[k].text.find_first_of("0123456789") <= 1);
    });
    return 2 * count >= std::max<Index>(std::ssize(lines_) - 1, 1);
  }

  /// Whether the row at hand names the ends, or has only words where the last row has numbers.
  [[nodiscard]] bool is_header() const {
    const auto last = split(lines_.empty() ? "" : lines_.back(), delimiter_);
    const auto is_word = [&](const TextCell& cell) { return !is_number(cell); };
    const auto has_words = [&](std::string_view line) {
      return std::ranges::any_of(split(line, delimiter_), is_word);
    };
    const bool has_length = last.size() > 2 && !std::all_of(last.begin() + 2, last.end(), is_word);
    const bool has_start_and_end =
        columns_named(words_of(cells_), {" start ", " end ", " "}).size() == 2;
    return !named_ends(words_of(cells_)).empty() ||
           (std::ranges::all_of(cells_, is_word) &&
            (has_length || has_start_and_end ||
             (lines_.size() > 1 && std::ranges::count_if(lines_, has_words) == 1)));
  }

  void choose_columns(const std::vector<Column>& given) {
    const auto count = static_cast<Index>(names_.empty() ? width_ : names_.size());
    if (count < 2) {
      fail("an edge needs two cells, from and to");
    }
    if (given.size() == 1 || given.size() > 3) {
      refuse(name_, ": there are ", given.size(), " columns; give from, to, and any length");
    }
    std::vector<Index> chosen;
    chosen.reserve(given.size());
    for (const Column& column : given) {
      chosen.push_back(find_column(column, names_, count, name_));
    }
    const EdgeHeader header{names_, count,
                            [&](Index k) { return has_amounts(static_cast<std::size_t>(k)); },
                            [&](const std::string& cause) { fail(cause); }};
    if (given.empty()) {
      chosen = header.choose();
    }
    columns_.assign(chosen.begin(), chosen.end());
    reverse_ = header.reverse_of(chosen);
    if (const Index k = header.find("oneway"); reverse_ < 0 && std::ranges::count(chosen, k) == 0) {
      oneway_ = k;
    }
  }

  /// Beside a reverse length, a negative one closes that way.
  [[nodiscard]] double length_in(std::size_t column) const {
    const std::string_view cell = cells_[column].text;
    const auto number = cell_number(cell, options_.decimal.value_or(0));
    if (!number || std::isnan(number->value) || (number->value < 0 && reverse_ < 0)) {
      fail("the length is ", excerpt(cell),
           reverse_ < 0 ? "; it must be a number of at least 0, or choose from and to alone with "
                          "the option columns"
                        : "; it must be a number, and negative where that way is closed");
    }
    if (number->may_be_grouped && number->mark == ',' && delimiter_ != ';') {
      fail("the comma in ", excerpt(cell),
           " may be decimal or group thousands; say which with the option decimal");
    }
    return number->value;
  }

  /// By the values of OpenStreetMap. T and F are refused: some maps mean "to" and "from" by them.
  void direct(Row& row, std::string_view cell) const {
    const std::string word = lower_case(cell);
    if (is_listed(word, " yes true 1 1.0 ")) {
      row.reverse = -1;
    } else if (is_listed(word, " -1 -1.0 ")) {
      row.reverse = std::exchange(row.length, -1);
    } else if (is_listed(word, " no false 0 0.0 ")) {
      row.is_two_way = true;
    } else if (!word.empty()) {
      fail(excerpt(direction_column()), " is ", excerpt(cell),
           "; it must be yes, true or 1; no, false or 0; -1 for the other way; or empty");
    }
  }

  void add_row() {
    if (const std::size_t count = names_.empty() ? width_ : names_.size(); cells_.size() > count) {
      fail("the row has ", cells_.size(), " cells, but the list has ", count, " columns");
    }
    cells_.resize(std::max({cells_.size(), names_.size(), std::ranges::max(columns_) + 1}));
    Row row{{cells_[columns_[0]], cells_[columns_[1]]}, 1};
    if (row.ends[0].text.empty() || row.ends[1].text.empty()) {
      fail("an end of the edge is missing");
    }
    if (columns_.size() > 2) {
      row.length = length_in(columns_[2]);
    }
    if (reverse_ >= 0) {
      row.reverse = length_in(static_cast<std::size_t>(reverse_));
    } else if (oneway_ >= 0) {
      direct(row, cells_[static_cast<std::size_t>(oneway_)].text);
    }
    rows_.push_back(row);
  }

  static constexpr std::size_t npos = std::string_view::npos;

  std::string_view text_;
  std::string_view name_;
  TableOptions options_;
  /// A sample, without comments.
  std::vector<std::string_view> lines_;
  char delimiter_ = ' ';
  /// The usual number of cells.
  std::size_t width_ = 0;
  std::vector<std::string> names_;
  std::vector<std::size_t> columns_;
  /// The columns that give directions, or −1. At most one is in use.
  Index reverse_ = -1;
  Index oneway_ = -1;
  std::vector<Row> rows_;
  std::vector<std::string> skipped_lines_;

  // The row at hand.
  std::size_t start_ = 0;
  std::size_t at_ = 0;
  std::vector<TextCell> cells_;
};

}  // namespace eikonal::detail
