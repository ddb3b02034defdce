#pragma once

#include <eikonal/io/coordinates.hpp>
#include <eikonal/io/npy.hpp>
#include <eikonal/io/obj.hpp>
#include <eikonal/io/off.hpp>
#include <eikonal/io/ply.hpp>
#include <eikonal/io/table.hpp>

#include <filesystem>
#include <string>

namespace eikonal {
namespace detail {

enum class Format : std::uint8_t { npy, ply, obj, off, matrix_market, table };

inline std::string extension_of(std::string_view name) {
  return lower_case(std::filesystem::path(name).extension().string());
}

/// By what the file starts with, and else by its name.
inline Format detect_format(std::string_view bytes, std::string_view name) {
  std::string start = lower_case(bytes.substr(0, 1U << 14U));
  std::erase_if(start, [](char c) { return c <= 0 || c > '~'; });  // Whatever the encoding.
  std::ranges::replace(start, '\r', '\n');
  WordReader reader(start, name, '#');
  const std::string first(reader.next_line() ? reader.word() : "");
  const std::string extension = extension_of(name);
  if (bytes.starts_with(npy_magic) || extension == ".npy") {
    return Format::npy;
  }
  if (first == "ply" || extension == ".ply") {
    return Format::ply;
  }
  if (first.ends_with("%matrixmarket") || extension == ".mtx") {
    return Format::matrix_market;
  }
  if (is_listed(first, " off coff noff cnoff ") || extension == ".off") {
    return Format::off;
  }
  const bool has_vertex = first == "v" || start.find("\nv ") != std::string::npos;
  return extension == ".obj" || (extension.empty() && has_vertex) ? Format::obj : Format::table;
}

inline ColumnSource table_columns(const Table& table, std::string_view name) {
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

inline Geometry parse_geometry(std::string bytes, const std::string& name,
                               const GeometryOptions& options) {
  switch (detect_format(bytes, name)) {
    case Format::npy: {
      const NdArray<double> array = parse_npy<double>(bytes, name);
      if (array.shape.empty() || array.shape.size() > 2 || array.values.size() == 0) {
        fail_file(name, "the array has ", array.shape.size(), " axes and ", array.values.size(),
                  " values; points need one row each");
      }
      return choose_geometry(matrix_columns(array.matrix(), {}, name), options);
    }
    case Format::ply:
      return parse_ply(std::move(bytes), name, options);
    case Format::obj:
      return parse_obj(std::move(bytes), name, options);
    case Format::off:
      return parse_off(std::move(bytes), name, options);
    case Format::matrix_market:
      fail_file(name, "this is a Matrix Market file, which holds no points");
    case Format::table:
      break;
  }
  const Table table(std::move(bytes), name, options.table);
  Geometry geometry = choose_geometry(table_columns(table, name), options);
  geometry.skipped_lines = table.skipped_lines();
  return geometry;
}

}  // namespace detail

/// Reads points, and any faces and normals, from PLY, OBJ, OFF, NPY or delimited text.
///
/// Time and memory are linear in the size of the file. Throws `FileError` where the file is broken
/// or ambiguous, and `InvalidArgument` for a column that it does not have.
inline Geometry read_geometry(const std::filesystem::path& path,
                              const GeometryOptions& options = {}) {
  return detail::parse_geometry(detail::read_bytes(path), path.string(), options);
}

}  // namespace eikonal
