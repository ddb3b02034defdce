#pragma once

#include <eikonal/io/output_file.hpp>
#include <eikonal/io/write_vtk.hpp>

#include <algorithm>
#include <filesystem>
#include <vector>

namespace eikonal {

namespace detail {

/// `curves` have one position a row, and at most three columns.
inline void write_curves(const std::filesystem::path& path,
                         const std::vector<Matrix<double>>& curves) {
  Faces lines;
  std::vector<double> coordinates;
  for (const Matrix<double>& curve : curves) {
    for (Index row = 0; row < curve.rows(); ++row) {
      lines.corners.push_back(std::ssize(lines.corners));
      for (Index k = 0; k < 3; ++k) {
        coordinates.push_back(k < curve.cols() ? curve(row, k) : 0);
      }
    }
    if (curve.rows() > 0) {
      lines.offsets.push_back(std::ssize(lines.corners));
    }
  }
  const auto rows = Matrix<double>::Map(coordinates.data(), std::ssize(lines.corners), 3);
  write_bytes(
      path, concat(vtk_banner, vtk_cells(rows, lines, VtkCell::polyline, VtkCell::polyline), "\n"));
}

}  // namespace detail

/// Writes paths on a graph as lines, for ParaView. Throws as `write_vtk` does, and for a node out
/// of range.
/// @usual{path,points}
/// @param paths Results of `shortest_path`. Empty ones are left out.
template <detail::PointSet Points>
void write_vtk_paths(const std::filesystem::path& path, const Points& points,
                     const std::vector<std::vector<Index>>& paths) {
  const Matrix<double> given = detail::in_double(detail::as_matrix(points));
  const Matrix<double> rows = detail::points_to_write(given, given.rows(), {});
  std::vector<Matrix<double>> curves;
  for (const std::vector<Index>& nodes : paths) {
    detail::require_nodes(detail::concat("paths[", curves.size(), "]"), nodes, rows.rows());
    Matrix<double>& curve = curves.emplace_back(std::ssize(nodes), 3);
    for (Index row = 0; const Index u : nodes) {
      std::copy_n(&rows(u, 0), 3, &curve(row++, 0));
    }
  }
  detail::write_curves(path, curves);
}

/// Writes rays on a graph as lines. Throws `InvalidArgument` for more than three columns.
/// @usual{path}
/// @param rays Results of `trace_ray`, each with one position a row.
inline void write_vtk_paths(const std::filesystem::path& path,
                            const std::vector<Matrix<double>>& rays) {
  for (Index k = 0; const Matrix<double>& ray : rays) {
    if (ray.rows() > 0 && ray.cols() > 3) {
      detail::refuse("rays[", k, "] has ", ray.cols(), " columns, but VTK holds at most 3");
    }
    ++k;
  }
  detail::write_curves(path, rays);
}

/// Writes rays on a grid as lines. As in `write_vtk`, the grid's last axis becomes x.
/// @usual{path,grid}
/// @param rays Results of `trace_ray` on this grid.
template <Real Scalar>
void write_vtk_paths(const std::filesystem::path& path, const Grid<Scalar>& grid,
                     std::vector<Matrix<double>> rays) {
  const Index dimension = std::ssize(detail::vtk_axes(grid));
  for (Index k = 0; Matrix<double> & ray : rays) {
    if (ray.rows() > 0 && ray.cols() != dimension) {
      detail::refuse("rays[", k, "] has ", ray.cols(), " columns, but the grid has ", dimension,
                     " axes");
    }
    for (Index row = 0; row < ray.rows(); ++row) {
      std::reverse(&ray(row, 0), &ray(row, 0) + dimension);
    }
    ++k;
  }
  detail::write_curves(path, rays);
}

}  // namespace eikonal
