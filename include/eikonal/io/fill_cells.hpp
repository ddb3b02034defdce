#pragma once

#include <eikonal/io/column.hpp>
#include <eikonal/io/detail/text/table_editor.hpp>
#include <eikonal/io/input_file.hpp>

#include <string>
#include <vector>

namespace eikonal {

/// The bytes of a table in which some cells of one column are filled from others: row i gets the
/// cell of row `donors[i]`, or keeps its own where that is −1.
///
/// All else stays as it is: encoding, delimiter, line ends, quotes and comments. Only text that a
/// spreadsheet would run as a formula gets an apostrophe; a number never does. Throws as
/// `read_table` does, and `InvalidArgument` unless there is one donor a row.
inline std::string fill_cells(const InputFile& file, const Column& column,
                              const std::vector<Index>& donors, const TableOptions& options = {}) {
  const detail::ParsedTable table(file.bytes, file.name, options);
  if (std::ssize(donors) != table.rows() || std::ranges::min(donors) < -1 ||
      std::ranges::max(donors) >= table.rows()) {
    detail::refuse("donors has ", donors.size(), " entries; it must have one for each of the ",
                   table.rows(), " rows, which is a row or -1");
  }
  const Index k = find_column(column, table.names(), table.columns(), file.name);
  return detail::with_edits(file.bytes, file.name,
                            detail::TableEditor(table, static_cast<std::size_t>(k)).edits(donors));
}

}  // namespace eikonal
