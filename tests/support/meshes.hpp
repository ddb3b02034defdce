#pragma once

#include <eikonal/mesh/faces.hpp>

#include "support/surfaces.hpp"

#include <cmath>
#include <numbers>

namespace testing {

struct Mesh {
  Eigen::MatrixXd points;
  eikonal::Faces faces{};
};

/// A sheet of `rows` × `columns` vertices at `place(row, column)`, cut into triangles. The two
/// flags close it along each axis.
template <class Place>
Mesh sheet(Index rows, Index columns, const Place& place, bool wraps_rows = false,
           bool wraps_columns = false) {
  Mesh mesh{Eigen::MatrixXd(rows * columns, 3)};
  const auto vertex = [&](Index i, Index j) { return (i % rows * columns) + (j % columns); };
  for (Index i = 0; i < rows; ++i) {
    for (Index j = 0; j < columns; ++j) {
      mesh.points.row(vertex(i, j)) = place(static_cast<double>(i), static_cast<double>(j));
      if ((wraps_rows || i + 1 < rows) && (wraps_columns || j + 1 < columns)) {
        mesh.faces.add({vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1)});
        mesh.faces.add({vertex(i, j), vertex(i + 1, j + 1), vertex(i, j + 1)});
      }
    }
  }
  return mesh;
}

/// The unit square, with the vertices inside it moved by up to `jitter` spacings.
inline Mesh flat_square(Index side, double jitter = 0) {
  Random random(side);
  const auto last = static_cast<double>(side - 1);
  const auto moved = [&](double k) {
    return (k + (k > 0 && k < last ? random.uniform(-jitter, jitter) : 0)) / last;
  };
  return sheet(side, side, [&](double i, double j) {
    const double x = moved(i);
    return Eigen::Vector3d(x, moved(j), 0);
  });
}

/// A torus whose tube has bumps of the given share of its radius.
inline Mesh torus(Index rows, Index columns, double bumps = 0) {
  return sheet(
      rows, columns,
      [&](double i, double j) {
        const double u = 2 * std::numbers::pi * i / static_cast<double>(rows);
        const double v = 2 * std::numbers::pi * j / static_cast<double>(columns);
        const double tube = 0.4 * (1 + (bumps * std::sin(7 * u) * std::sin(3 * v)));
        const double radius = 1 + (tube * std::cos(v));
        return Eigen::Vector3d(radius * std::cos(u), radius * std::sin(u), tube * std::sin(v));
      },
      true, true);
}

/// The side of a prism of radius 1 and height 2, and the distances from vertex 0 once it is
/// unrolled.
inline std::pair<Mesh, Eigen::VectorXd> prism(Index facets, Index rings) {
  const auto count = static_cast<double>(facets);
  const auto height = [&](double ring) { return 2 * ring / static_cast<double>(rings - 1); };
  const Mesh flat = sheet(facets, rings, [&](double i, double j) {
    return Eigen::Vector3d(2 * std::sin(std::numbers::pi / count) * std::min(i, count - i),
                           height(j), 0);
  });
  const auto rolled = [&](double i, double j) {
    const double angle = 2 * std::numbers::pi * i / count;
    return Eigen::Vector3d(std::cos(angle), std::sin(angle), height(j));
  };
  return {sheet(facets, rings, rolled, true), flat.points.rowwise().norm()};
}

/// Each face gets its own vertices, in the order of `faces.corners`.
inline Mesh as_soup(const Mesh& mesh) {
  Mesh soup{mesh.points(mesh.faces.corners, Eigen::indexing::all), mesh.faces};
  std::iota(soup.faces.corners.begin(), soup.faces.corners.end(), Index{0});
  return soup;
}

inline Eigen::VectorXd straight_from(const Eigen::MatrixXd& points, const Eigen::VectorXd& place) {
  return (points.rowwise() - place.transpose()).rowwise().norm();
}

}  // namespace testing
