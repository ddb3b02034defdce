#pragma once

#include <eikonal/io/detail/cells/gmsh.hpp>
#include <eikonal/io/detail/cells/legacy_vtk.hpp>
#include <eikonal/io/detail/formats/dimacs.hpp>
#include <eikonal/io/detail/formats/las.hpp>
#include <eikonal/io/detail/formats/obj.hpp>
#include <eikonal/io/detail/formats/off.hpp>
#include <eikonal/io/detail/formats/pcd.hpp>
#include <eikonal/io/detail/formats/ply.hpp>
#include <eikonal/io/detail/formats/stl.hpp>
#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/detail/text/coordinates.hpp>
#include <eikonal/io/detail/text/parsed_table.hpp>
#include <eikonal/io/detail/text/require_table.hpp>

#include <string>
#include <string_view>
#include <utility>

namespace eikonal {

namespace detail {

inline ColumnSource table_columns(const Table& table) {
  const std::string& name = table.name();
  return {
      .file = name,
      .rows = table.rows(),
      .count = table.columns(),
      .names = table.names(),
      .leading = is_listed(extension_of(name), " .xyz .xyzn .xyzrgb .pts .asc ") ? 3 : 0,
      .is_numeric = [&table](Index k) { return table.is_numeric(k); },
      .numbers = [&table](Index k) { return table.numbers(k); },
      .fail_at = [&table](Index row, Index k,
                          std::string_view rule) { parsed_text_of(table).fail_at(row, k, rule); }};
}

inline Geometry npy_geometry(const InputFile& file, const GeometryOptions& options) {
  const NpyHeader header = parse_npy_header(file.bytes, file.bytes.size(), file.name, true);
  if (!header.type.is_supported() && (header.shape.size() == 1 || !header.fortran_order)) {
    return choose_geometry(
        record_columns(std::string_view(file.bytes).substr(header.data_offset), header.count,
                       header.type.bytes, header.fields, file.name),
        options);
  }
  const NdArray<double> array = read_npy(file);
  if (array.shape.empty() || array.shape.size() > 2 || array.values.size() == 0) {
    fail_file(file.name, "the array has ", array.shape.size(), " axes and ", array.values.size(),
              " values; points need one row each");
  }
  return choose_geometry(matrix_columns(array.matrix(), {}, file.name), options);
}

}  // namespace detail

EIKONAL_INLINE Geometry read_geometry(const Table& table, const GeometryOptions& options) {
  Geometry geometry = detail::choose_geometry(detail::table_columns(table), options);
  geometry.skipped_lines = table.skipped_lines();
  return geometry;
}

EIKONAL_INLINE Geometry read_geometry(InputFile file, const GeometryOptions& options) {
  switch (file.format()) {
    case FileFormat::npy:
      return detail::npy_geometry(file, options);
    case FileFormat::ply:
      return detail::parse_ply(std::move(file.bytes), file.name, options);
    case FileFormat::obj:
      return detail::parse_obj(std::move(file.bytes), file.name, options);
    case FileFormat::off:
      return detail::parse_off(std::move(file.bytes), file.name, options);
    case FileFormat::stl:
      return detail::parse_stl(std::move(file.bytes), file.name, options);
    case FileFormat::las:
      return detail::LasFile(file.bytes, file.name).geometry(options);
    case FileFormat::pcd:
      return detail::parse_pcd(std::move(file.bytes), file.name, options);
    case FileFormat::dimacs:
      return detail::parse_dimacs_places(std::move(file.bytes), file.name, options);
    case FileFormat::gmsh:
      return detail::parse_gmsh(std::move(file.bytes), file.name, options);
    case FileFormat::vtk:
      return detail::parse_vtk(std::move(file.bytes), file.name, options);
    default:
      detail::require_table(file, "points");
  }
  return read_geometry(Table(std::move(file.bytes), file.name, options.table), options);
}

}  // namespace eikonal
