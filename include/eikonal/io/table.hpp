#pragma once

#include <eikonal/grid/grid.hpp>
#include <eikonal/io/column.hpp>
#include <eikonal/io/input_file.hpp>
#include <eikonal/io/row_shape.hpp>

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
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

/// The grid that a table describes with rows such as x, y and a speed.
struct GridTable {
  /// Its axes are the coordinates in reverse order, so x is the last and the fastest.
  Grid<double> grid{};
  /// NaN for a node that has no row, and for a cell that is empty, NA or −9999.
  Vector<double> values{};
  /// The names of the coordinates' columns. A table with no header has x, y and z.
  std::vector<std::string> coordinate_names{};
  /// The name of the values' column, or empty.
  std::string value_name{};
  /// The node of each row.
  std::vector<Index> nodes{};
};

/// Options of `read_grid_table`.
struct GridTableOptions {
  /// The coordinates, and then the value. By default they are found by their names.
  std::vector<Column> columns{};
  /// The period of a column, by its name, such as 360 for a longitude. The grid may then cross the
  /// place where its numbers jump.
  std::map<std::string, double> periods{};
  /// Whether to take three or four columns with no telling names for a grid, if they fill most of
  /// one.
  bool infer = true;
};

/// The grid of a table whose rows are positions with a value. The result is empty for any other
/// table, such as one in which each cell is a node.
///
/// O(rows log rows + nodes). Throws `InvalidArgument` for positions that repeat or lie on no even
/// grid, and for a header that leaves the value in doubt; throws `FileError` for a cell that is no
/// number.
/// @param table Its rows may come in any order, and any may be missing.
/// @usual{options}
EIKONAL_INLINE std::optional<GridTable> read_grid_table(const Table& table,
                                                        const GridTableOptions& options = {});

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/io/detail/definitions/grid_table.ipp>
#include <eikonal/io/detail/definitions/table.ipp>
#endif
