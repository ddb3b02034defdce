#pragma once

#include <eikonal/io/column.hpp>
#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/detail/text/parsed_table.hpp>
#include <eikonal/io/input_file.hpp>
#include <eikonal/io/row_shape.hpp>

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace eikonal {

/// Delimited text, such as CSV. A cell that is no number is an error only if its column is asked
/// for as numbers.
class Table {
 public:
  /// From the bytes of a file. `name` is for messages. Throws `FileError`.
  Table(std::string bytes, std::string name, const TableOptions& options = {})
      : text_(std::move(bytes), std::move(name), options) {}

  [[nodiscard]] const std::string& name() const { return text_.name(); }
  [[nodiscard]] Index rows() const { return text_.rows(); }
  [[nodiscard]] Index columns() const { return text_.columns(); }

  /// Empty if the file has no header.
  [[nodiscard]] const std::vector<std::string>& names() const { return text_.names(); }

  /// Titles, units, and comments that look like rows.
  [[nodiscard]] const std::vector<std::string>& skipped_lines() const {
    return text_.skipped_lines();
  }

  /// The number of a column. Throws `InvalidArgument` if there is no such column, or there are two.
  [[nodiscard]] Index find(const Column& column) const {
    return find_column(column, names(), columns(), name());
  }

  /// Whether a column has numbers, and no fewer than it has cells of other text.
  [[nodiscard]] bool is_numeric(const Column& column) const {
    return text_.is_numeric(find(column));
  }

  /// Whether a column's name, such as "id" or "class", says that it numbers or classes the rows.
  [[nodiscard]] bool is_bookkeeping(const Column& column) const {
    const auto k = static_cast<std::size_t>(find(column));
    return !names().empty() && detail::is_bookkeeping(names()[k]);
  }

  /// Throws `FileError`, with the line, for a cell that is no number or might be two.
  [[nodiscard]] Eigen::VectorXd numbers(const Column& column) const {
    return text_.numbers(find(column));
  }

  /// The cells of a row, as text. Throws `InvalidArgument` for a row out of range.
  [[nodiscard]] std::vector<std::string> cells(Index row) const {
    detail::require_node("row", row, rows());
    return text_.cells(row);
  }

  /// For the readers; not part of the interface.
  [[noreturn]] friend void fail_at_cell(const Table& table, Index row, Index column,
                                        std::string_view rule) {
    table.text_.fail_at(row, column, rule);
  }

 private:
  detail::ParsedTable text_;
};

/// Reads delimited text, however it is saved. O(file size). Throws `FileError`.
inline Table read_table(InputFile file, const TableOptions& options = {}) {
  return {std::move(file.bytes), std::move(file.name), options};
}

inline Table read_table(const std::filesystem::path& path, const TableOptions& options = {}) {
  return read_table(read_file(path), options);
}

}  // namespace eikonal
