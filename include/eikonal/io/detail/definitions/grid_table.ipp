#pragma once

#include <eikonal/io/detail/formats/detection.hpp>
#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/detail/text/grid_lines.hpp>
#include <eikonal/io/detail/text/parsed_table.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <string>
#include <vector>

namespace eikonal {
namespace detail {

/// The columns of the coordinates and then of the value, or none if the header does not name them.
inline std::vector<Index> grid_columns(const Table& table) {
  constexpr std::string_view axes =
      " x x0 lon lng long longitude easting east offset y x1 lat latitude northing north z x2 "
      "depth radius ";
  // Without a unit such as "(m)" or "_m".
  const auto plain_name = [&](Index k) {
    const std::string& name = *(table.names().begin() + k);
    return lower_case(name.substr(0, name.find_first_of(" ([_")));
  };
  std::vector<Index> coordinates;
  std::vector<Index> values;
  std::vector<Index> others;
  bool is_matrix = true;  // The command names a matrix's columns x0, x1, …
  for (Index k = 0; k < std::ssize(table.names()); ++k) {
    const std::string name = plain_name(k);
    is_matrix = is_matrix && name == concat("x", k);
    if (is_listed(name, axes)) {
      coordinates.push_back(k);
    } else if (is_listed(name, " speed velocity vel v vp vs cost slowness ")) {
      values.push_back(k);
    } else if (table.is_numeric(k) && !table.is_bookkeeping(k)) {
      others.push_back(k);
    }
  }
  std::ranges::sort(coordinates, {}, [&](Index k) { return axes.find(" " + plain_name(k) + " "); });
  if (coordinates.empty() && values.size() == 1) {
    std::swap(coordinates, others);
  }
  if (is_matrix || coordinates.empty()) {
    return {};
  }
  const std::vector<Index>& candidates = values.empty() ? others : values;
  if (candidates.size() > 1 || coordinates.size() + candidates.size() < 2) {
    refuse(table.name(), " has positions, and ", candidates.size(),
           " columns that may hold the speed; name the coordinates and then the speed with the "
           "option columns");
  }
  coordinates.insert(coordinates.end(), candidates.begin(), candidates.end());
  return coordinates;
}

/// Puts a column's coordinate before the grid's other axes. The grid may have up to `most` nodes.
inline void add_coordinate(const Table& table, Index column, double period, double most,
                           GridTable& result) {
  const std::string& name = result.coordinate_names.back();
  const Eigen::VectorXd coordinates = table.numbers(column);
  if (!coordinates.allFinite()) {
    refuse(table.name(), ": the column ", name, " has a coordinate that is not finite");
  }
  const GridLines lines(coordinates, period);
  const Index stride = result.grid.shape.empty() ? 1 : result.grid.size();
  const auto is_off = [&](double coordinate) { return lines.line_of(coordinate) < 0; };
  if (!std::isfinite(lines.count * lines.spacing) || std::ranges::any_of(coordinates, is_off)) {
    refuse(table.name(), ": the values of ", name,
           " are not evenly spaced, so the rows are scattered points, and no grid");
  }
  if (lines.count * static_cast<double>(stride) > most) {
    refuse(table.name(), ": ", name, " runs over ", lines.count, " lines that are ", lines.spacing,
           " apart, far more than ", table.rows(),
           " rows can fill; one may be astray, or they are scattered points");
  }
  for (std::size_t row = 0; const double coordinate : coordinates) {
    result.nodes[row++] += stride * lines.line_of(coordinate);
  }
  Grid<double>& grid = result.grid;
  grid.shape.insert(grid.shape.begin(), static_cast<Index>(lines.count));
  grid.spacing.insert(grid.spacing.begin(), lines.spacing);
  grid.origin.insert(grid.origin.begin(), lines.origin);
}

inline GridTable grid_table_of(const Table& table, const std::vector<Index>& columns,
                               const GridTableOptions& options, double most_nodes) {
  const std::vector<std::string>& names = table.names();
  GridTable result{.value_name = names.empty() ? "" : *(names.begin() + columns.back()),
                   .nodes = std::vector<Index>(static_cast<std::size_t>(table.rows()))};
  for (std::size_t axis = 0; const Index k : std::span(columns).first(columns.size() - 1)) {
    const auto period = options.periods.find(result.coordinate_names.emplace_back(
        names.empty() ? std::string(1, "xyz"[std::min<std::size_t>(axis++, 2)])
                      : *(names.begin() + k)));
    add_coordinate(table, k, period == options.periods.end() ? 0 : period->second, most_nodes,
                   result);
  }
  constexpr double no_data = -9999;
  result.values = Vector<double>::Constant(result.grid.size(), NAN);
  std::vector<bool> is_given(static_cast<std::size_t>(result.values.size()));
  for (std::size_t row = 0;
       const double value : parsed_text_of(table).numbers_or_gaps(columns.back())) {
    const Index node = result.nodes[row++];
    if (*(is_given.begin() + node)) {
      refuse(table.name(), ": row ", row - 1, " has the position of an earlier one");
    }
    *(is_given.begin() + node) = true;
    result.values[node] = value == no_data ? NAN : value;
  }
  return result;
}

}  // namespace detail

EIKONAL_INLINE std::optional<GridTable> read_grid_table(const Table& table,
                                                        const GridTableOptions& options) {
  std::vector<Index> columns;
  columns.reserve(options.columns.size());
  for (const Column& column : options.columns) {
    columns.push_back(table.find(column));
  }
  if (columns.size() == 1) {
    detail::refuse("the option columns must name the coordinates and then the speed");
  }
  columns = columns.empty() ? detail::grid_columns(table) : columns;
  const auto rows = static_cast<double>(table.rows());
  // A few rows may stand for a large map, but not claim more than about 100 MB.
  const double most_nodes = std::min<double>(std::max(100 * rows, 1e7), detail::max_nodes);
  if (!columns.empty()) {
    return detail::grid_table_of(table, columns, options, most_nodes);
  }
  if (table.columns() < 3 || table.columns() > 4) {
    return std::nullopt;
  }
  columns.resize(static_cast<std::size_t>(table.columns()));
  std::iota(columns.begin(), columns.end(), 0);
  if (detail::extension_of(table.name()) == ".xyz") {
    return detail::grid_table_of(table, columns, options, most_nodes);
  }
  // Six rows of values, or more, do not fill two thirds of a grid by chance.
  if (!options.infer || rows < 6) {
    return std::nullopt;
  }
  try {
    GridTable found = detail::grid_table_of(table, columns, options, std::ceil(1.5 * rows) - 1);
    return std::ranges::min(found.grid.shape) > 1 ? std::optional(std::move(found)) : std::nullopt;
  } catch (const InvalidArgument&) {
    return std::nullopt;
  } catch (const FileError&) {
    return std::nullopt;
  }
}

}  // namespace eikonal
