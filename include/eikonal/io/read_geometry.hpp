#pragma once

#include <eikonal/io/detail/formats/obj.hpp>
#include <eikonal/io/detail/formats/off.hpp>
#include <eikonal/io/detail/formats/ply.hpp>
#include <eikonal/io/detail/text/coordinates.hpp>
#include <eikonal/io/input_file.hpp>
#include <eikonal/io/npy.hpp>
#include <eikonal/io/table.hpp>

#include <filesystem>
#include <string>

namespace eikonal {
namespace detail {

inline ColumnSource table_columns(const Table& table) {
  const std::string& name = table.name();
  return {.file = name,
          .rows = table.rows(),
          .count = table.columns(),
          .names = table.names(),
          .leading = is_listed(extension_of(name), " .xyz .xyzn .xyzrgb .pts .asc ") ? 3 : 0,
          .is_numeric = [&table](Index k) { return table.is_numeric(k); },
          .numbers = [&table](Index k) { return table.numbers(k); },
          .fail_at = [&table](Index row, Index k,
                              std::string_view rule) { fail_at_cell(table, row, k, rule); }};
}

}  // namespace detail

/// The points in a table. `options.table` is not used. Throws as the next overload does.
inline Geometry read_geometry(const Table& table, const GeometryOptions& options = {}) {
  Geometry geometry = detail::choose_geometry(detail::table_columns(table), options);
  geometry.skipped_lines = table.skipped_lines();
  return geometry;
}

/// Reads points, and any faces and normals, from PLY, OBJ, OFF, NPY or delimited text.
///
/// Time and memory are linear in the size of the file. Throws `FileError` where the file is broken
/// or ambiguous, and `InvalidArgument` for a column that it does not have.
inline Geometry read_geometry(InputFile file, const GeometryOptions& options = {}) {
  switch (file.format()) {
    case FileFormat::npy: {
      const NdArray<double> array = read_npy(file);
      if (array.shape.empty() || array.shape.size() > 2 || array.values.size() == 0) {
        detail::fail_file(file.name, "the array has ", array.shape.size(), " axes and ",
                          array.values.size(), " values; points need one row each");
      }
      return detail::choose_geometry(detail::matrix_columns(array.matrix(), {}, file.name),
                                     options);
    }
    case FileFormat::ply:
      return detail::parse_ply(std::move(file.bytes), file.name, options);
    case FileFormat::obj:
      return detail::parse_obj(std::move(file.bytes), file.name, options);
    case FileFormat::off:
      return detail::parse_off(std::move(file.bytes), file.name, options);
    case FileFormat::matrix_market:
      detail::fail_file(file.name, "this is a Matrix Market file, which holds no points");
    case FileFormat::table:
      break;
  }
  return read_geometry(Table(std::move(file.bytes), file.name, options.table), options);
}

inline Geometry read_geometry(const std::filesystem::path& path,
                              const GeometryOptions& options = {}) {
  return read_geometry(read_file(path), options);
}

}  // namespace eikonal
