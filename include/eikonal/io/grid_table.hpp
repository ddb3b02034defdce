#pragma once

#include <eikonal/grid/grid.hpp>
#include <eikonal/io/table.hpp>

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace eikonal {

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
#endif
