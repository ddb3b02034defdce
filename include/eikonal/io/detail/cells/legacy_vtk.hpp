#pragma once

#include <eikonal/io/detail/cells/vtk_attributes.hpp>
#include <eikonal/io/detail/text/encoding.hpp>

#include <array>
#include <bit>
#include <span>
#include <string>
#include <string_view>
#include <utility>

// VTK's legacy format, for unstructured grids and polygonal data.

namespace eikonal::detail {

/// Leaves the reader at the word ASCII or BINARY, which follows the version and a line of title.
inline bool skip_vtk_title(ValueReader& reader) {
  if (!reader.accept("#") || !reader.accept("vtk")) {
    return false;
  }
  reader.line();
  reader.line();
  return true;
}

class VtkFile {
 public:
  VtkFile(std::string_view bytes, std::string_view name) : reader_(bytes, name), name_(name) {}

  Geometry geometry(const GeometryOptions& options) && {
    read_header();
    for (std::string_view word = reader_.word(); !word.empty(); word = reader_.word()) {
      const std::string keyword = lower_case(word);
      if ((attributes_.has_begun() || !read_structure(keyword)) && !attributes_.read(keyword)) {
        reader_.fail("there is ", excerpt(word),
                     " where a keyword such as CELLS, POINT_DATA or SCALARS should be");
      }
    }
    Geometry result = std::move(mesh_).geometry(name_, options);
    if (const auto& normals = attributes_.normals(); normals && options.columns.empty()) {
      result.normals = known_normals(result.point_data.at(*normals));
    }
    return result;
  }

 private:
  void read_header() {
    if (!skip_vtk_title(reader_)) {
      reader_.fail("a legacy VTK file must start with '# vtk DataFile Version'");
    }
    if (reader_.accept("BINARY")) {
      reader_.set_binary(std::endian::big);
    } else {
      reader_.expect("ASCII");
    }
    reader_.expect("DATASET");
    if (const std::string_view kind = reader_.required_word("the kind of dataset");
        !is_listed(lower_case(kind), " unstructured_grid polydata ")) {
      reader_.fail("the dataset is ", excerpt(kind),
                   "; what is read is UNSTRUCTURED_GRID and POLYDATA");
    }
  }

  /// False if the keyword starts no points or cells.
  bool read_structure(const std::string& keyword) {
    // The lists of polygonal data, each with the type of its cells.
    static constexpr auto lists = std::to_array<std::pair<std::string_view, Index>>(
        {{"vertices", 2}, {"lines", 4}, {"polygons", 7}, {"triangle_strips", 6}});
    for (const auto& [list, type] : lists) {
      if (keyword == list) {
        const Faces cells = read_cells();
        for (Index k = 0; k < cells.size(); ++k) {
          add_cell(type, cells[k]);
        }
        return true;
      }
    }
    if (keyword == "cells") {
      read_types_of(read_cells());
    } else if (keyword == "points" && mesh_.points() == 0) {
      read_points();
    } else {
      return false;
    }
    return true;
  }

  NumberType read_type() {
    const NumberType type = vtk_number_type(reader_.required_word("a type"), reader_);
    reader_.end_heading();
    return type;
  }

  void read_points() {
    const Index count = reader_.written_integer("the number of points");
    const NumberType type = read_type();
    reader_.require_room(count, 3, "points");
    for (Index k = 0; k < 3 * count; ++k) {
      mesh_.coordinates.push_back(reader_.number(type, "a coordinate"));
    }
    skip_vtk_metadata(reader_, 3);
  }

  Index read_point_number(NumberType type) {
    return reader_.integer(type, "a point of a cell", 0, mesh_.points() - 1);
  }

  Faces read_cells() {
    const Index count = reader_.written_integer("the number of cells");
    const Index size = reader_.written_integer("the size of the cells", 0, largest_exact_integer);
    reader_.end_heading();
    reader_.require_room(count, 1, "cells");
    reader_.require_room(size, 1, "numbers in the cells");
    return reader_.accept("OFFSETS") ? read_offset_cells(count, size)
                                     : read_counted_cells(count, size);
  }

  /// Before version 5, each cell is its number of points followed by their indices.
  Faces read_counted_cells(Index count, Index size) {
    Faces cells;
    for (Index cell = 0; cell < count; ++cell) {
      for (Index left = reader_.integer(int32_type, "the size of a cell"); left > 0; --left) {
        cells.corners.push_back(read_point_number(int32_type));
      }
      cells.offsets.push_back(std::ssize(cells.corners));
    }
    if (const Index found = count + std::ssize(cells.corners); found != size) {
      reader_.fail("the header claims ", size, " numbers in the cells, but they have ", found);
    }
    return cells;
  }

  /// There is one more offset than there are cells.
  Faces read_offset_cells(Index offsets, Index size) {
    Faces cells;
    const NumberType offset_type = read_type();
    for (Index k = 0; k < offsets; ++k) {
      const Index offset =
          reader_.integer(offset_type, "an offset", cells.offsets.back(), k == 0 ? 0 : size);
      if (k > 0) {
        cells.offsets.push_back(offset);
      }
    }
    if (cells.offsets.back() != size) {
      reader_.fail("the last offset is ", cells.offsets.back(), "; it must be ", size);
    }
    skip_vtk_metadata(reader_, 1);
    reader_.expect("CONNECTIVITY");
    const NumberType point_type = read_type();
    for (Index k = 0; k < size; ++k) {
      cells.corners.push_back(read_point_number(point_type));
    }
    skip_vtk_metadata(reader_, 1);
    return cells;
  }

  void read_types_of(const Faces& cells) {
    reader_.expect("CELL_TYPES");
    if (const Index count = reader_.written_integer("CELL_TYPES"); count != cells.size()) {
      reader_.fail("CELL_TYPES is for ", count, " cells, but there are ", cells.size());
    }
    reader_.end_heading();
    for (Index k = 0; k < cells.size(); ++k) {
      add_cell(reader_.integer(int32_type, "the type of a cell"), cells[k]);
    }
  }

  void add_cell(Index type, std::span<const Index> nodes) {
    const CellKind kind = readable_kind(vtk_kind(type), type, "cell", mesh_.cells(), reader_);
    if (kind.nodes > 0 ? std::ssize(nodes) != kind.nodes : std::ssize(nodes) < kind.shape.corners) {
      reader_.fail("cell ", mesh_.cells(), " is a ", kind.shape.name, ", type ", type, ", but has ",
                   nodes.size(), " points");
    }
    mesh_.add_cell(kind.shape, nodes);
  }

  ValueReader reader_;
  std::string_view name_;
  CellMesh mesh_;
  VtkAttributes attributes_{reader_, mesh_};
};

inline Geometry parse_vtk(std::string bytes, std::string_view name,
                          const GeometryOptions& options) {
  ValueReader start(bytes, name);
  const bool is_binary = skip_vtk_title(start) && start.accept("BINARY");
  const std::string contents =
      is_binary ? std::move(bytes) : decode_any_text(std::move(bytes), name);
  return VtkFile(contents, name).geometry(options);
}

}  // namespace eikonal::detail
