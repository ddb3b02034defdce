#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/detail/text/encoding.hpp>
#include <eikonal/io/detail/text/table_layout.hpp>
#include <eikonal/io/row_shape.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// The cells of delimited text, with what is known of each column. It is behind `Table`.
class ParsedTable {
 public:
  ParsedTable(std::string bytes, std::string name, const TableOptions& options)
      : name_(std::move(name)),
        text_(decode_text(std::move(bytes), name_)),
        decimal_(options.decimal.value_or(0)) {
    TableLayout layout(text_, name_, options);
    delimiter_ = layout.shape.delimiter;
    notes_ = Buffer<Notes>(layout.shape.width, Notes{});
    names_ = std::move(layout.names);
    skipped_lines_ = std::move(layout.skipped_lines);
    read_rows(layout);
    check_ending();
  }

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] Index rows() const { return starts_.size(); }
  [[nodiscard]] Index columns() const { return notes_.size(); }

  /// The decoded text, and the offset at which a row starts in it.
  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] std::size_t start(Index row) const { return starts_[row]; }
  [[nodiscard]] char delimiter() const { return delimiter_; }

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  [[nodiscard]] const std::vector<std::string>& skipped_lines() const { return skipped_lines_; }

  [[nodiscard]] bool is_numeric(Index k) const {
    const Notes& notes = notes_[k];
    return notes.numbers > 0 && notes.numbers >= notes.words;
  }

  [[nodiscard]] Eigen::VectorXd numbers(Index k) const {
    if (notes_[k].first_text >= 0) {
      fail_at(notes_[k].first_text, k, "it must be a number");
    }
    return numbers_or_gaps(k);
  }

  /// With NaN for a cell that is empty, or says that it has no value.
  [[nodiscard]] Eigen::VectorXd numbers_or_gaps(Index k) const {
    const Notes& notes = notes_[k];
    for (Index row = notes.first_text; notes.words > 0 && row < rows(); ++row) {
      if (std::isnan(values_[(row * columns()) + k])) {
        const std::string cell = lower_case(cells(row)[static_cast<std::size_t>(k)]);
        if (!cell.empty() && !is_listed(cell, " nan na n/a #n/a null none ")) {
          fail_at(row, k, "it must be a number, or be empty");
        }
      }
    }
    if (notes.first_comma >= 0 && notes.first_point >= 0) {
      fail_at(std::max(notes.first_comma, notes.first_point), k,
              "the column has both decimal marks; say which it is with the option decimal");
    }
    if (notes.first_comma >= 0 && !commas_are_decimal_) {
      fail_at(notes.first_comma, k,
              "the comma may be decimal or group thousands; say which with the option decimal");
    }
    if (notes.grouped > 0 && notes.short_integers > 0 &&
        notes.grouped + notes.short_integers == rows()) {
      fail_at(notes.first_point, k,
              "the point may be decimal or group thousands; say which with the option decimal");
    }
    return Matrix<double>::Map(values_.data(), rows(), columns()).col(k);
  }

  [[nodiscard]] std::vector<std::string> cells(Index row) const {
    std::vector<TextCell> split;
    RecordSplitter(text_, delimiter_).split(starts_[row], split);
    std::vector<std::string> result = words_of(split);
    result.resize(static_cast<std::size_t>(columns()));
    return result;
  }

  /// Throws a `FileError` that names the line and the cell.
  [[noreturn]] void fail_at(Index row, Index column, std::string_view rule) const {
    const auto k = static_cast<std::size_t>(column);
    const std::string cell = cells(row)[k];
    fail_line(starts_[row], "column ", names_.empty() ? concat(column) : excerpt(names_[k]), " is ",
              cell.empty() ? "empty" : excerpt(cell), "; ", rule);
  }

 private:
  /// How many cells of each kind a column has, or the first row with one.
  struct Notes {
    Index numbers = 0;
    Index words = 0;
    /// Numbers like 950, and like 1.200, which together suggest that the point groups thousands.
    Index short_integers = 0;
    Index grouped = 0;
    Index first_text = -1;
    Index first_point = -1;
    Index first_comma = -1;
  };

  template <class... Parts>
  [[noreturn]] void fail_line(std::size_t at, const Parts&... parts) const {
    fail_file(name_, "line ", line_at(text_, at), ": ", parts...);
  }

  void read_rows(const TableLayout& layout) {
    const RecordSplitter splitter(text_, delimiter_);
    std::vector<TextCell> split;
    // Rows that left out most of a wide table would take memory out of all proportion to the file.
    const Index fewest = std::max(layout.shape.needed(), (columns() - 64) / 2);
    double promised = -1;  // The number of rows that the count lines of a PTS file give.
    for (std::size_t at = layout.start, next = 0; at < text_.size(); at = next) {
      next = std::min(text_.find('\n', at), text_.size()) + 1;
      const std::string_view line = trimmed(std::string_view(text_).substr(at, next - 1 - at));
      if (line.empty() || (!is_digit(line[0]) && skip_comment(line, layout))) {
        continue;
      }
      const std::size_t line_end = next;
      next = splitter.split(at, split);
      if (next > line_end) {
        require_no_rows_in(line_end, next, layout);
      }
      const Index filled = filled_width(split);
      if (filled == 1 && fewest > 1 && std::max(promised, 0.0) == static_cast<double>(rows()) &&
          std::ranges::all_of(split[0].text, is_digit)) {
        promised = static_cast<double>(rows()) + plain_number(split[0].text).value_or(0);
      } else if (filled > columns() || (filled > 0 && std::ssize(split) < fewest)) {
        fail_line(at, "the row has ", filled, " cells, but the table has ", columns(),
                  " columns: ", excerpt(line));
      } else if (filled > 0) {
        split.resize(static_cast<std::size_t>(columns()));
        add_row(at, split);
      }
    }
    if (rows() == 0) {
      fail_file(name_, "there are no rows of numbers");
    }
    if (promised >= 0 && promised != static_cast<double>(rows())) {
      fail_line(layout.start, "a lone number counts the rows as ", promised, ", but there are ",
                rows());
    }
  }

  /// Returns whether a line is a comment.
  bool skip_comment(std::string_view line, const TableLayout& layout) {
    if (comment_mark(line) == 0 || layout.is_row(line, decimal_)) {
      return false;
    }
    if (layout.looks_like_row(line, decimal_)) {
      skipped_lines_.emplace_back(line);
    }
    return true;
  }

  /// Two stray quotes would hide the rows between them in one cell.
  void require_no_rows_in(std::size_t at, std::size_t end, const TableLayout& layout) const {
    for (const std::size_t opening = at - 1; at < std::min(end, text_.size());) {
      const std::string_view line = std::string_view(text_).substr(at, text_.find('\n', at) - at);
      const bool continues_cell = !layout.shape.numeric.empty() && !layout.shape.numeric.front() &&
                                  at + line.size() + 1 >= end;
      if (!continues_cell && layout.looks_like_row(line, decimal_)) {
        fail_line(opening, "a quote opens a cell that would take in the row ", excerpt(line),
                  "; close it, or double it");
      }
      at += line.size() + 1;
    }
  }

  void check_ending() {
    const std::string last = lower_case(cells(rows() - 1)[0]);
    if (rows() > 2 && is_listed(last, " total totals total: sum summe average mean ") &&
        lower_case(cells(rows() - 2)[0]) != last) {
      fail_line(starts_.back(), "the last row starts with ", excerpt(last),
                ", as a summary does; remove it, or rename it");
    }
    // Semicolons are what spreadsheets use where the comma is decimal.
    const bool has_points = std::ranges::any_of(
        notes_, [&](const Notes& notes) { return notes.first_point >= 0 && notes.first_text < 0; });
    commas_are_decimal_ = commas_are_decimal_ || (delimiter_ == ';' && !has_points);
  }

  void add_row(std::size_t start, const std::vector<TextCell>& split) {
    const auto note = [row = rows()](Index& first, bool applies) {
      first = first < 0 && applies ? row : first;
    };
    for (Index k = 0; const TextCell& cell : split) {
      const auto number = cell_number(cell.text, decimal_);
      Notes& notes = notes_[k++];
      note(notes.first_text, !number);
      notes.words += !number && !cell.text.empty() ? 1 : 0;
      if (number) {
        ++notes.numbers;
        if (delimiter_ == ';' && decimal_ == 0) {
          notes.short_integers += number->mark == 0 && std::abs(number->value) < 1000 ? 1 : 0;
          notes.grouped +=
              number->mark == '.' && spelled_number(cell.text, 0).value_or(*number).may_be_grouped
                  ? 1
                  : 0;
        }
        note(notes.first_point, number->mark == '.');
        note(notes.first_comma, number->mark == ',');
        commas_are_decimal_ =
            commas_are_decimal_ || (number->mark == ',' && !number->may_be_grouped);
      }
      values_.push_back(number ? number->value : NAN);
    }
    starts_.push_back(start);
  }

  std::string name_;
  std::string text_;
  char decimal_;
  char delimiter_ = ',';
  bool commas_are_decimal_ = false;
  std::vector<std::string> names_;
  std::vector<std::string> skipped_lines_;
  Buffer<std::size_t> starts_;
  Buffer<double> values_;
  Buffer<Notes> notes_;
};

}  // namespace eikonal::detail
