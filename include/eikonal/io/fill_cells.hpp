#pragma once

#include <eikonal/io/column.hpp>
#include <eikonal/io/input_file.hpp>
#include <eikonal/io/row_shape.hpp>

#include <string>
#include <vector>

namespace eikonal {

/// The bytes of a table in which some cells of one column are copied from other rows.
///
/// All else stays as it is: encoding, delimiter, line ends, quotes and comments. Only text that a
/// spreadsheet would run as a formula gets an apostrophe; a number never does. Throws as
/// `read_table` does, and `InvalidArgument` unless there is one donor a row.
/// @usual{file,column}
/// @param donors Row i gets the cell of row `donors[i]`, or keeps its own where that is −1.
/// @usual{options}
EIKONAL_INLINE std::string fill_cells(const InputFile& file, const Column& column,
                                      const std::vector<Index>& donors,
                                      const TableOptions& options = {});

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/io/detail/definitions/fill_cells.ipp>
#endif
