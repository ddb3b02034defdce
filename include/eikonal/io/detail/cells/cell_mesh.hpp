#pragma once

#include <eikonal/io/detail/cells/cell_kinds.hpp>
#include <eikonal/io/detail/cells/value_reader.hpp>
#include <eikonal/io/detail/text/coordinates.hpp>

#include <array>
#include <cstddef>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace eikonal::detail {

using DataArrays = decltype(Geometry::point_data);

/// Refuses a cell that is not read. `cell` is what the format calls one.
inline CellKind readable_kind(const std::optional<CellKind>& kind, Index type,
                              std::string_view cell, Index number, const ValueReader& reader) {
  if (!kind || !kind->shape.is_read()) {
    reader.fail(cell, " ", number,
                kind ? concat(" is a ", kind->shape.name) : std::string(" is of an unknown kind"),
                ", type ", type, "; of volume cells only tetrahedra are read");
  }
  return *kind;
}

/// Adds an array and returns it. A name that is already taken gets a suffix such as "#3".
inline DataArrays::iterator add_array(DataArrays& arrays, std::string name, Matrix<double> values) {
  while (arrays.contains(name)) {
    name = concat(name, "#", arrays.size());
  }
  return arrays.emplace(std::move(name), std::move(values)).first;
}

/// The points, cells and data of a file. The cells of the highest dimension are the mesh.
class CellMesh {
 public:
  /// The x, y and z of each point in turn.
  std::vector<double> coordinates;
  DataArrays point_data;
  /// One row for each cell of any dimension.
  DataArrays cell_data;
  std::set<std::string> passed_over;

  [[nodiscard]] Index points() const { return std::ssize(coordinates) / 3; }
  [[nodiscard]] Index cells() const { return cells_; }

  /// There are at least as many `nodes` as the shape has corners.
  void add_cell(const CellShape& shape, std::span<const Index> nodes) {
    Layer& layer = layers_.at(static_cast<std::size_t>(shape.dimension));
    const auto corners =
        shape.corners > 0 ? nodes.first(static_cast<std::size_t>(shape.corners)) : nodes;
    layer.is_curved = layer.is_curved || corners.size() < nodes.size();
    if (shape.order == CornerOrder::strip) {
      for (std::size_t k = 0; k + 2 < nodes.size(); ++k) {
        layer.cells.add({nodes[k + (k % 2)], nodes[k + 1 - (k % 2)], nodes[k + 2]});
      }
    } else if (shape.order == CornerOrder::rows) {
      layer.cells.add({nodes[0], nodes[1], nodes[3], nodes[2]});
    } else {
      layer.cells.add(corners);
    }
    layer.rows.resize(static_cast<std::size_t>(layer.cells.size()), cells_++);
  }

  Geometry geometry(std::string_view file, const GeometryOptions& options) && {
    Geometry result = chosen_columns(file, options);
    std::size_t dimension = 3;
    while (dimension > 0 && layers_.at(dimension).rows.empty()) {
      --dimension;
    }
    note_other_cells(dimension);
    Layer& kept = layers_.at(dimension);
    require_narrow_strips(file, kept);
    if (dimension == 3) {
      result.tetrahedra = Matrix<Index>::Map(kept.cells.corners.data(), kept.cells.size(), 4);
    } else if (dimension > 0) {
      (dimension == 2 ? result.faces : result.lines) = std::move(kept.cells);
    }
    for (const auto& [name, values] : cell_data) {
      Matrix<double> rows = values(kept.rows, Eigen::indexing::all);
      if (dimension == 0 || rows.array().isNaN().all()) {
        passed_over.insert(concat("cell data ", excerpt(name), " (on no cell of the mesh)"));
      } else {
        result.cell_data.emplace(name, std::move(rows));
      }
    }
    result.point_data = std::move(point_data);
    result.passed_over.assign(passed_over.begin(), passed_over.end());
    return result;
  }

 private:
  /// The cells of one dimension, and the row of each in the cell data.
  struct Layer {
    Faces cells;
    std::vector<Index> rows;
    bool is_curved = false;
  };

  /// The columns are x, y, z, and the parts of each scalar, vector and tensor at the points.
  [[nodiscard]] Geometry chosen_columns(std::string_view file,
                                        const GeometryOptions& options) const {
    constexpr Index tensor_parts = 9;
    const double* const places = coordinates.data();
    std::vector<std::string> names{"x", "y", "z"};
    std::vector<std::pair<const Matrix<double>*, Index>> parts(names.size());
    for (const auto& [name, values] : point_data) {
      for (Index k = 0; k < values.cols() && values.cols() <= tensor_parts; ++k) {
        names.push_back(values.cols() == 1 ? name : concat(name, "_", k));
        parts.emplace_back(&values, k);
      }
    }
    const auto value = [&](Index row, Index k) {
      const auto& [array, part] = parts[static_cast<std::size_t>(k)];
      return array == nullptr ? places[(3 * row) + k] : (*array)(row, part);
    };
    return choose_geometry(numeric_columns(file, points(), std::ssize(names), names, value),
                           options);
  }

  /// Refuses triangle strips with many columns of cell data. Each triangle gets a copy of its
  /// strip's data, so a small file could otherwise exhaust memory.
  void require_narrow_strips(std::string_view file, const Layer& kept) const {
    constexpr Index most_columns = 64;
    Index columns = 0;
    for (const auto& [name, values] : cell_data) {
      columns += values.cols();
    }
    if (std::ssize(kept.rows) > cells_ && columns > most_columns) {
      fail_file(file, "strips of triangles may have ", most_columns, " columns of data, not ",
                columns, "; save them as triangles");
    }
  }

  void note_other_cells(std::size_t dimension) {
    constexpr std::array names{" point cell", " line", " face"};
    for (std::size_t lower = 0; lower < dimension; ++lower) {
      if (const std::size_t count = layers_.at(lower).rows.size(); count > 0) {
        passed_over.insert(concat(count, names.at(lower), count == 1 ? "" : "s"));
      }
    }
    if (layers_.at(dimension).is_curved) {
      passed_over.insert("the nodes between the corners of cells (they stay as points)");
    }
  }

  std::array<Layer, 4> layers_{};
  Index cells_ = 0;
};

}  // namespace eikonal::detail
