#pragma once

#include <eikonal/io/column.hpp>
#include <eikonal/io/input_file.hpp>
#include <eikonal/io/row_shape.hpp>

#include <filesystem>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace eikonal {

namespace detail {
class ParsedTable;
}  // namespace detail

/// Delimited text, such as CSV. A cell that is no number is an error only if its column is asked
/// for as numbers.
class Table {
 public:
  /// Parses the text. Throws `FileError`.
  /// @param bytes,name The contents of a file, and what to call it in messages.
  /// @usual{options}
  EIKONAL_INLINE Table(std::string bytes, std::string name, const TableOptions& options = {});

  [[nodiscard]] EIKONAL_INLINE const std::string& name() const;  ///< What messages call it.
  [[nodiscard]] EIKONAL_INLINE Index rows() const;               ///< The rows below any header.
  [[nodiscard]] EIKONAL_INLINE Index columns() const;            ///< The cells in a row.

  /// The names of the columns. Empty if the file has no header.
  [[nodiscard]] EIKONAL_INLINE const std::vector<std::string>& names() const;

  /// The lines that were passed over: titles, units, and comments that look like rows.
  [[nodiscard]] EIKONAL_INLINE const std::vector<std::string>& skipped_lines() const;

  /// The number of a column. Throws `InvalidArgument` if there is no such column, or there are two.
  /// @usual{column}
  [[nodiscard]] Index find(const Column& column) const {
    return find_column(column, names(), columns(), name());
  }

  /// Whether a column has numbers, and no fewer than it has cells of other text.
  /// @usual{column}
  [[nodiscard]] EIKONAL_INLINE bool is_numeric(const Column& column) const;

  /// Whether a column's name, such as "id" or "class", says that it numbers or classes the rows.
  /// @usual{column}
  [[nodiscard]] EIKONAL_INLINE bool is_bookkeeping(const Column& column) const;

  /// A column as numbers. Throws `FileError`, with the line, for a cell that is no number or could
  /// be read as two different ones.
  /// @usual{column}
  [[nodiscard]] EIKONAL_INLINE Eigen::VectorXd numbers(const Column& column) const;

  /// The cells of a row, as text.
  /// @param row Counted from 0, after the header. One out of range throws `InvalidArgument`.
  [[nodiscard]] EIKONAL_INLINE std::vector<std::string> cells(Index row) const;

  /// For the readers; not part of the interface.
  friend const detail::ParsedTable& parsed_text_of(const Table& table) { return *table.text_; }

 private:
  std::shared_ptr<const detail::ParsedTable> text_;
};

/// Reads delimited text, however it is saved. O(file size). Throws `FileError`.
/// @usual{file,options}
inline Table read_table(InputFile file, const TableOptions& options = {}) {
  return {std::move(file.bytes), std::move(file.name), options};
}

/// Reads delimited text from a path.
/// @usual{path,options}
inline Table read_table(const std::filesystem::path& path, const TableOptions& options = {}) {
  return read_table(read_file(path), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/io/detail/definitions/table.ipp>
#endif
