#pragma once

#include <eikonal/io/table.hpp>

#include "cli/maps/raster.hpp"

#include <optional>
#include <vector>

namespace cli {

/// The grid that a table describes with rows of x, y, (z,) and a value; none if its cells are the
/// grid. `columns` are those, if the user has chosen them. If the user `has_spacing`, only the
/// table's name or header can say that it has such rows.
std::optional<Raster> read_lattice(const ek::Table& table, const std::vector<ek::Column>& columns,
                                   bool has_spacing);

}  // namespace cli
