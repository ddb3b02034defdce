#pragma once

#include <eikonal/io/column.hpp>
#include <eikonal/io/detail/text/edge_columns.hpp>
#include <eikonal/io/detail/text/edge_rows.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// The edges that the rows of delimited text describe.
class EdgeList {
 public:
  struct Row {
    std::array<TextCell, 2> ends;
    /// Negative if there is no edge this way.
    double length = 1;
    /// The length of the way back if the file gives it, or negative if the file rules it out.
    std::optional<double> reverse{};
    /// Whether the file says that the edge is not one-way.
    bool is_two_way = false;
  };

  /// `columns` are from, to and optionally the length, or none.
  EdgeList(std::string_view text, std::string_view name, const std::vector<Column>& columns,
           const TableOptions& options)
      : text_(text, name, options), decimal_(options.decimal.value_or(0)) {
    choose_columns(columns, name);
    note_directions();
    do {
      add_row();
    } while (text_.next());
    if (unweighted_ > 0) {
      notes_.push_back(concat("the key 'weight' is missing from ", unweighted_, " of ",
                              rows_.size(), " edges, which count 1, as in NetworkX"));
    }
  }

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  [[nodiscard]] const std::vector<std::string>& skipped_lines() const {
    return text_.skipped_lines();
  }

  /// Whether a comment or Gephi's column `type` says that the edges run one way.
  [[nodiscard]] bool is_called_directed() const { return is_called_directed_; }

  [[nodiscard]] std::vector<std::string> column_names() const {
    std::vector<std::string> result;
    std::ranges::transform(columns_, std::back_inserter(result), [&](Index k) { return name(k); });
    return result;
  }

  /// The name of the column that says which ways the edges run, or empty.
  [[nodiscard]] std::string direction_column() const {
    const Index k = std::max(reverse_, oneway_);
    return k < 0 ? "" : name(k);
  }

 private:
  [[nodiscard]] std::string name(Index k) const {
    return text_.names().empty() ? concat(k) : text_.names()[static_cast<std::size_t>(k)];
  }

  void choose_columns(const std::vector<Column>& given, std::string_view file) {
    if (text_.columns() < 2) {
      text_.fail("an edge needs two cells, from and to");
    }
    if (given.size() == 1 || given.size() > 3) {
      refuse(file, ": there are ", given.size(), " columns; give from, to, and any length");
    }
    for (const Column& column : given) {
      columns_.push_back(find_column(column, text_.names(), text_.columns(), file));
    }
    const EdgeHeader header{text_.names(), text_.columns(),
                            [&](Index k) { return text_.has_amounts(k); },
                            [&](const std::string& cause) { text_.fail(cause); }};
    if (given.empty() && text_.weight_key() == 2 &&
        named_ends(text_.names()) == std::vector<Index>{0, 1}) {
      choose_weight();
    } else if (given.empty()) {
      columns_ = header.choose();
    }
    reverse_ = header.reverse_of(columns_);
    if (const Index k = header.find("oneway");
        reverse_ < 0 && std::ranges::count(columns_, k) == 0) {
      oneway_ = k;
    }
  }

  /// Of several lengths in a dictionary, NetworkX takes 'weight'.
  void choose_weight() {
    columns_ = {0, 1, 2};
    for (Index k = 3; k < text_.columns(); ++k) {
      if (names_length(name(k))) {
        notes_.push_back(concat("the length is 'weight', not ", excerpt(name(k)),
                                "; choose another with the option columns"));
      }
    }
  }

  /// Notes the columns that seem to give directions, but follow no common convention.
  void note_directions() {
    is_called_directed_ = text_.is_called_directed();
    for (Index k = 0; k < std::ssize(text_.names()) && direction_column().empty(); ++k) {
      const std::string bare = bare_name(name(k));
      if (bare == "type" && lower_case(text_.cell(k).text) == "directed") {
        is_called_directed_ = true;
      } else if (is_listed(bare, " dir direction directed isoneway twoway bidirectional ") &&
                 std::ranges::count(columns_, k) == 0) {
        notes_.push_back(concat("the column ", excerpt(name(k)), " is not followed; only 'oneway' ",
                                "and 'reverse_cost' say which ways an edge runs"));
      }
    }
  }

  /// If the list has reverse lengths, a negative length is allowed and closes that direction.
  [[nodiscard]] double length_in(Index column) const {
    const std::string_view cell = text_.cell(column).text;
    const auto number = cell_number(cell, decimal_);
    if (!number || std::isnan(number->value) || (number->value < 0 && reverse_ < 0)) {
      text_.fail("the length is ", excerpt(cell),
                 reverse_ < 0
                     ? "; it must be a number of at least 0, or choose from and to alone with "
                       "the option columns"
                     : "; it must be a number, and negative where that way is closed");
    }
    if (number->may_be_grouped && number->mark == ',' && text_.delimiter() != ';') {
      text_.fail("the comma in ", excerpt(cell),
                 " may be decimal or group thousands; say which with the option decimal");
    }
    return number->value;
  }

  /// Applies a cell of the column `oneway`, with the values of OpenStreetMap. T and F are refused:
  /// some maps mean "to" and "from" by them.
  void direct(Row& row, std::string_view cell) const {
    const std::string word = lower_case(cell);
    if (is_listed(word, " yes true 1 1.0 ")) {
      row.reverse = -1;
    } else if (is_listed(word, " -1 -1.0 ")) {
      row.reverse = std::exchange(row.length, -1);
    } else if (is_listed(word, " no false 0 0.0 ")) {
      row.is_two_way = true;
    } else if (!word.empty() && !is_listed(word, " none null nan ")) {
      text_.fail(excerpt(direction_column()), " is ", excerpt(cell),
                 "; it must be yes, true or 1; no, false or 0; -1 for the other way; or empty");
    }
  }

  void add_row() {
    text_.require_fit();
    Row row{{text_.cell(columns_[0]), text_.cell(columns_[1])}, 1};
    if (row.ends[0].text.empty() || row.ends[1].text.empty()) {
      text_.fail("an end of the edge is missing");
    }
    if (columns_.size() > 2 && columns_[2] == text_.weight_key() && text_.lacks_weight()) {
      ++unweighted_;
    } else if (columns_.size() > 2) {
      row.length = length_in(columns_[2]);
    }
    if (reverse_ >= 0) {
      row.reverse = length_in(reverse_);
    } else if (oneway_ >= 0) {
      direct(row, text_.cell(oneway_).text);
    }
    rows_.push_back(row);
  }

  EdgeRows text_;
  char decimal_;
  std::vector<Index> columns_;
  /// The columns that give directions, or −1. At most one is in use.
  Index reverse_ = -1;
  Index oneway_ = -1;
  bool is_called_directed_ = false;
  Index unweighted_ = 0;
  std::vector<Row> rows_;
  std::vector<std::string> notes_;
};

}  // namespace eikonal::detail
