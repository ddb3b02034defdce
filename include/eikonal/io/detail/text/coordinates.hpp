#pragma once

#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/file.hpp>
#include <eikonal/io/geometry.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

namespace eikonal::detail {

/// Columns of numbers from any format, from which a `Geometry` is chosen.
struct ColumnSource {
  std::string_view file;
  Index rows = 0;
  Index count = 0;
  /// Empty if the columns have no names.
  std::vector<std::string> names;
  /// For unnamed columns: how many leading numeric ones the format defines as coordinates, or 0.
  Index leading = 0;
  std::function<bool(Index)> is_numeric;
  std::function<Eigen::VectorXd(Index)> numbers;
  /// Throws a `FileError` for a cell.
  std::function<void(Index row, Index column, std::string_view rule)> fail_at;

  [[nodiscard]] std::vector<Index> find(const std::vector<Column>& columns) const {
    std::vector<Index> found;
    std::ranges::transform(columns, std::back_inserter(found), [&](const Column& column) {
      return find_column(column, names, count, file);
    });
    return found;
  }

  [[nodiscard]] std::string name(Index column) const {
    return names.empty() ? concat(column) : names[static_cast<std::size_t>(column)];
  }

  [[nodiscard]] Matrix<double> gather(const std::vector<Index>& columns) const {
    Matrix<double> result(rows, std::ssize(columns));
    for (Index k = 0; const Index column : columns) {
      result.col(k++) = numbers(column);
    }
    return result;
  }
};

inline std::vector<Index> choose_coordinates(const ColumnSource& source,
                                             const std::vector<Index>& taken) {
  if (auto named = named_coordinates(source.names); !named.empty()) {
    std::erase_if(named, [&](Index k) { return std::ranges::count(taken, k) > 0; });
    return named;
  }
  const bool has_color = names_color(source.names);
  std::vector<Index> columns;
  for (Index k = 0; k < source.count; ++k) {
    const bool is_other = !source.names.empty() && (is_bookkeeping(source.name(k)) ||
                                                    is_appearance(source.name(k), has_color));
    if (source.is_numeric(k) && !is_other && std::ranges::count(taken, k) == 0) {
      columns.push_back(k);
    }
  }
  if (!source.names.empty() || std::ssize(columns) < 3 || source.leading == source.count) {
    return columns;
  }
  const Eigen::VectorXd first = source.numbers(columns[0]);
  const bool counts_rows = source.rows > 3 &&
                           (first.tail(source.rows - 1) - first.head(source.rows - 1)).isOnes(0) &&
                           (first[0] == 0 || first[0] == 1);
  if (std::ssize(columns) == 3) {
    // If the second column is whole too, the rows are lattice points and the first is no index.
    const Eigen::ArrayXd second = source.numbers(columns[1]);
    if (!counts_rows || (second == second.round()).all()) {
      return columns;
    }
  }
  if (source.leading == 0 || counts_rows) {
    fail_file(source.file, "line 1: there are ", columns.size(),
              " columns of numbers and no header to say which are coordinates; choose them with "
              "the option columns");
  }
  columns.resize(static_cast<std::size_t>(source.leading));
  return columns;
}

/// Scanners write NaN for a normal that they do not know, where `surface_graph` takes 0.
inline Matrix<double> known_normals(const Matrix<double>& normals) {
  return normals.array().isFinite().select(normals, 0);
}

inline Geometry choose_geometry(const ColumnSource& source, const GeometryOptions& options) {
  const std::vector<Index> values = source.find(options.values);
  const std::vector<Index> columns =
      options.columns.empty() ? choose_coordinates(source, values) : source.find(options.columns);
  if (columns.empty() || source.rows == 0) {
    fail_file(source.file,
              source.rows == 0
                  ? "there are no points"
                  : "no column holds coordinates; choose them with the option columns");
  }
  Geometry geometry{.points = source.gather(columns), .values = source.gather(values)};
  for (Index i = 0; i < geometry.points.size(); ++i) {
    if (!std::isfinite(geometry.points.data()[i])) {
      source.fail_at(i / geometry.points.cols(),
                     columns[static_cast<std::size_t>(i % geometry.points.cols())],
                     "a coordinate must be finite");
    }
  }
  std::ranges::transform(columns, std::back_inserter(geometry.coordinate_names),
                         [&](Index k) { return source.name(k); });
  if (const auto normals = named_normals(source.names); !normals.empty() && columns.size() == 3) {
    geometry.normals = known_normals(source.gather(normals));
  }
  return geometry;
}

/// Columns whose every cell is the number `cell(row, column)`.
template <class Cell>
ColumnSource numeric_columns(std::string_view file, Index rows, Index count,
                             const std::vector<std::string>& names, const Cell& cell) {
  return {.file = file,
          .rows = rows,
          .count = count,
          .names = names,
          .leading = count,
          .is_numeric = [](Index) { return true; },
          .numbers = [=](Index k) -> Eigen::VectorXd {
            return Eigen::VectorXd::NullaryExpr(rows, [&](Index row) { return cell(row, k); });
          },
          .fail_at =
              [=](Index row, Index k, std::string_view rule) {
                fail_file(file, "point ", row, " has ", cell(row, k), " in column ", k, "; ", rule);
              }};
}

/// The columns of a matrix that outlives the result.
inline ColumnSource matrix_columns(const Eigen::Ref<const Matrix<double>>& matrix,
                                   const std::vector<std::string>& names, std::string_view file) {
  const auto view = Matrix<double>::Map(matrix.data(), matrix.rows(), matrix.cols());
  return numeric_columns(file, view.rows(), view.cols(), names, view);
}

}  // namespace eikonal::detail
