#pragma once

#include <eikonal/io/detail/text/table_editor.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

namespace eikonal {

EIKONAL_INLINE std::string fill_cells(const InputFile& file, const Column& column,
                                      const std::vector<Index>& donors,
                                      const TableOptions& options) {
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
