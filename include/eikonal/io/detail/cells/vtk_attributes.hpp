#pragma once

#include <eikonal/io/detail/cells/cell_mesh.hpp>
#include <eikonal/io/detail/cells/vtk_arrays.hpp>

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace eikonal::detail {

/// The data of a legacy VTK file: what follows POINT_DATA and CELL_DATA, and fields before them.
class VtkAttributes {
 public:
  VtkAttributes(ValueReader& reader, CellMesh& mesh) : reader_(reader), mesh_(mesh) {}

  /// The name of the points' NORMALS, if they have any.
  [[nodiscard]] const std::optional<std::string>& normals() const { return normals_; }

  /// Whether the data of the points or of the cells have begun.
  [[nodiscard]] bool has_begun() const { return arrays_ != nullptr; }

  /// Reads the data after a lower-case keyword. Returns false if it is not a keyword for data.
  bool read(const std::string& keyword) {
    if (keyword == "point_data") {
      begin(mesh_.point_data, mesh_.points(), "POINT_DATA", "points");
    } else if (keyword == "cell_data") {
      begin(mesh_.cell_data, mesh_.cells(), "CELL_DATA", "cells");
    } else if (keyword == "field") {
      read_field();
    } else {
      return has_begun() && read_attribute(keyword);
    }
    return true;
  }

 private:
  void begin(DataArrays& arrays, Index rows, std::string_view keyword, std::string_view items) {
    if (const Index claimed = reader_.written_integer(keyword); claimed != rows) {
      reader_.fail(keyword, " is for ", claimed, " ", items, ", but there are ", rows);
    }
    arrays_ = &arrays;
    rows_ = rows;
  }

  bool read_attribute(const std::string& keyword) {
    static constexpr auto fixed = std::to_array<std::pair<std::string_view, Index>>(
        {{" vectors normals ", 3},
         {" tensors ", 9},
         {" tensors6 ", 6},
         {" global_ids pedigree_ids edge_flags ", 1}});
    for (const auto& [keywords, parts] : fixed) {
      if (is_listed(keyword, keywords)) {
        read_fixed(keyword, parts);
        return true;
      }
    }
    if (keyword == "scalars") {
      read_scalars();
    } else if (keyword == "texture_coordinates") {
      const std::string name = vtk_name(reader_);
      const Index parts = read_parts();
      keep(name, read_typed(rows_, parts));
    } else if (keyword == "color_scalars") {
      const std::string name = vtk_name(reader_);
      keep(name, read_colors(rows_, read_parts()));
    } else if (keyword == "lookup_table") {
      mesh_.passed_over.insert("the lookup table " + excerpt(vtk_name(reader_)));
      read_colors(reader_.written_integer("the size of a lookup table"), 4);
    } else {
      return false;
    }
    return true;
  }

  void read_fixed(const std::string& keyword, Index parts) {
    const std::string name = vtk_name(reader_);
    std::optional<Matrix<double>> values = read_typed(rows_, parts);
    if (values && keyword == "tensors6") {  // They are xx, yy, zz, xy, yz and xz.
      values = (*values)(Eigen::indexing::all, std::array{0, 3, 5, 3, 1, 4, 5, 4, 2}).eval();
    }
    if (values && keyword == "normals" && arrays_ == &mesh_.point_data) {
      normals_ = add_array(*arrays_, name, std::move(*values))->first;
    } else {
      keep(name, std::move(values));
    }
  }

  void read_scalars() {
    const std::string name = vtk_name(reader_);
    const std::string_view type = reader_.required_word("the type of an array");
    const std::string_view rest = reader_.line();
    const Index parts = reader_.as_integer(rest.empty() ? 1 : word_number(rest).value_or(NAN),
                                           "the number of components", 1, max_nodes);
    if (reader_.accept("LOOKUP_TABLE")) {
      reader_.required_word("the name of a lookup table");
      reader_.end_heading();
    }
    keep(name, read_vtk_array(reader_, type, rows_, parts));
  }

  void read_field() {
    reader_.required_word("the name of a field");
    for (Index left = reader_.written_integer("the number of arrays"); left > 0; --left) {
      if (!reader_.accept("NULL_ARRAY")) {
        const std::string name = vtk_name(reader_);
        const Index parts = read_parts();
        keep(name, read_typed(reader_.written_integer("the length of an array"), parts));
      }
    }
  }

  Index read_parts() { return reader_.written_integer("the number of components", 1); }

  /// Reads the type, which is the last word of the heading, and then the values.
  std::optional<Matrix<double>> read_typed(Index rows, Index parts) {
    const std::string_view type = reader_.required_word("the type of an array");
    if (reader_.is_binary() || lower_case(type).ends_with("string")) {
      reader_.line();
    }
    return read_vtk_array(reader_, type, rows, parts);
  }

  /// Returns components in [0, 1]. A binary file stores them as bytes from 0 to 255.
  std::optional<Matrix<double>> read_colors(Index rows, Index parts) {
    reader_.end_heading();
    auto colors = read_vtk_array(reader_, "unsigned_char", rows, parts);
    if (colors && reader_.is_binary()) {
      *colors /= 255;
    }
    return colors;
  }

  void keep(const std::string& name, std::optional<Matrix<double>> values) {
    if (!has_begun() || !values) {
      mesh_.passed_over.insert(
          concat("the array ", excerpt(name), values ? " (on no points or cells)" : " (strings)"));
    } else if (values->rows() != rows_) {
      reader_.fail("the array ", excerpt(name), " has ", values->rows(), " rows; it must have ",
                   rows_);
    } else {
      add_array(*arrays_, name, std::move(*values));
    }
  }

  ValueReader& reader_;
  CellMesh& mesh_;
  DataArrays* arrays_ = nullptr;
  Index rows_ = 0;
  std::optional<std::string> normals_;
};

}  // namespace eikonal::detail
