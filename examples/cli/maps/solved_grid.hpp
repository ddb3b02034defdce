#pragma once

#include <eikonal/core/problem.hpp>
#include <eikonal/grid/grid.hpp>

#include "cli/maps/lengths.hpp"

#include <optional>
#include <vector>

namespace cli {

/// The grid on which a raster is solved. It leaves out columns that repeat a meridian. If a source
/// or receiver lies in the outer half of an edge cell, it is padded with a copy of that edge.
class SolvedGrid {
 public:
  /// `positions` are on the raster's `grid`, one a row.
  SolvedGrid(const ek::Grid<double>& grid, const std::optional<EastAxis>& east,
             const ek::Matrix<double>& positions);

  [[nodiscard]] const ek::Grid<double>& grid() const { return grid_; }
  [[nodiscard]] bool is_same() const { return originals_.empty(); }

  /// From a node of the raster to its node here, and back.
  [[nodiscard]] Index node_of(Index original) const {
    return is_same() ? original : *(nodes_.begin() + original);
  }
  [[nodiscard]] Index original_of(Index node) const {
    return is_same() ? node : *(originals_.begin() + node);
  }

  /// Transfers a problem without sources from the raster's grid to this one.
  [[nodiscard]] ek::Problem<double> carried_over(ek::Problem<double> problem) const;

  /// Transfers values from this grid to the nodes of the raster. Empty values stay empty.
  template <class Values>
  [[nodiscard]] Values carried_back(const Values& values) const {
    return is_same() || values.size() == 0 ? values : Values(values(nodes_));
  }

 private:
  ek::Grid<double> grid_;
  std::vector<Index> nodes_;
  std::vector<Index> originals_;
};

}  // namespace cli
