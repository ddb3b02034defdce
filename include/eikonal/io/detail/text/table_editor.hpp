#pragma once

#include <eikonal/core/detail/quoting.hpp>
#include <eikonal/io/detail/text/encoding.hpp>
#include <eikonal/io/detail/text/parsed_table.hpp>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal::detail {

/// Whether a spreadsheet would compute something from a cell. It would not from a number, an amount
/// such as -5%, or signs alone.
inline bool is_formula(std::string_view cell) {
  if (cell.size() < 2 || !starts_formula(cell)) {
    return false;
  }
  const auto has_only = [&](std::string_view characters) {
    return cell.find_first_not_of(characters, 1) == std::string_view::npos;
  };
  const bool is_signed = cell[0] == '+' || cell[0] == '-';
  return !is_signed || !(spelled_number(cell, 0) || has_only("0123456789.,' %$") || has_only("+-"));
}

/// Finds the edits that copy cells within one column of a table. It also guards each formula with
/// an apostrophe, so that a spreadsheet does not run it.
class TableEditor {
 public:
  TableEditor(const ParsedTable& table, std::size_t column)
      : table_(table), text_(table.text()), column_(column) {}

  /// Each row gets the cell of row `donors[row]`, unless that is −1. The edits are in text order.
  std::vector<TextEdit> edits(const std::vector<Index>& donors) && {
    std::size_t at = 0;
    for (Index row = 0; const Index donor : donors) {
      guard_lines(at, table_.start(row));
      at = edit_row(table_.start(row++), donor);
    }
    guard_lines(at, text_.size());
    return std::move(edits_);
  }

 private:
  /// The range of the text that a cell takes, with its quotes.
  [[nodiscard]] TextEdit extent(const TextCell& cell) const {
    auto begin = static_cast<std::size_t>(cell.text.data() - text_.data());
    std::size_t end = begin + cell.text.size();
    if (cell.quote != 0) {
      return {text_.rfind(cell.quote, begin - 1), text_.find(cell.quote, end) + 1};
    }
    // In another code page, what looks like a no-break space is half of a character.
    while (!cell.text.empty() && text_.substr(end).starts_with("\xc2\xa0")) {
      end += 2;
    }
    while (!cell.text.empty() && text_.substr(0, begin).ends_with("\xc2\xa0")) {
      begin -= 2;
    }
    return {begin, end};
  }

  static bool needs_guard(const TextCell& cell) {
    return cell.quote != '\'' && is_formula(cell.text);
  }

  [[nodiscard]] std::string guarded(const TextCell& cell) const {
    const TextEdit place = extent(cell);
    const std::string_view written = text_.substr(place.begin, place.end - place.begin);
    if (!needs_guard(cell)) {
      return std::string(written);
    }
    return cell.quote != 0 ? concat("\"'", written.substr(1)) : csv_text(cell.text);
  }

  void replace(const TextCell& cell, std::string text) {
    edits_.push_back(extent(cell));
    edits_.back().text = std::move(text);
  }

  void guard(const TextCell& cell) {
    if (needs_guard(cell)) {
      replace(cell, guarded(cell));
    }
  }

  /// Guards the formulas in the lines outside the rows: headers, titles and comments.
  void guard_lines(std::size_t at, std::size_t end) {
    while (at < end) {
      at = RecordSplitter(text_.substr(0, end), table_.delimiter()).split(at, cells_);
      std::ranges::for_each(cells_, [&](const TextCell& cell) { guard(cell); });
    }
  }

  /// Returns where the row ends.
  std::size_t edit_row(std::size_t start, Index donor) {
    const RecordSplitter splitter(text_, table_.delimiter());
    std::string copy;
    char separator = table_.delimiter();
    if (donor >= 0) {
      splitter.split(table_.start(donor), cells_);
      if (column_ < cells_.size()) {
        copy = guarded(cells_[column_]);
        const bool follows_tab = text_.substr(0, extent(cells_[column_]).begin).ends_with('\t');
        separator = separator == ' ' && follows_tab ? '\t' : separator;
      }
    }
    const std::size_t next = splitter.split(start, cells_);
    for (std::size_t k = 0; k < cells_.size(); ++k) {
      donor >= 0 && k == column_ ? replace(cells_[k], copy) : guard(cells_[k]);
    }
    if (!copy.empty() && column_ >= cells_.size()) {  // A row may leave out its last cells.
      const std::size_t end = extent(cells_.back()).end;
      TextEdit& edit = edits_.emplace_back(TextEdit{end, end});
      for (std::size_t k = cells_.size(); k <= column_; ++k) {
        edit.text += separator;
        edit.text += k < column_ && table_.delimiter() == ' ' ? "\"\"" : "";
      }
      edit.text += copy;
    }
    return next;
  }

  const ParsedTable& table_;
  std::string_view text_;
  std::size_t column_;
  std::vector<TextCell> cells_;
  std::vector<TextEdit> edits_;
};

}  // namespace eikonal::detail
