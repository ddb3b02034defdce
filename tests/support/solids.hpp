#pragma once

// Solids as meshes, samples of their surfaces, and the exact distances between those. Lengths are
// in spacings of the samples.

#include <eikonal/graph/geodesic_graph.hpp>
#include <eikonal/nonlocal/distance_table.hpp>
#include <eikonal/nonlocal/stationary.hpp>
#include <eikonal/nonlocal/value_at.hpp>

#include "support/meshes.hpp"

#include <Eigen/Geometry>

#include <array>
#include <cstdint>
#include <set>
#include <string>
#include <vector>

namespace testing {

/// A closed polygon in the plane, one corner a row.
using Outline = Eigen::MatrixX2d;

/// An outline at a height.
struct Level {
  Outline outline;
  double height;
};

/// Cuts a simple polygon into triangles, by clipping its ears.
inline void add_cap(const Outline& outline, Index first, eikonal::Faces& faces) {
  std::vector<Index> left(static_cast<std::size_t>(outline.rows()));
  std::iota(left.begin(), left.end(), Index{0});
  const auto turn = [&](Index a, Index b, Index c) {
    const Eigen::RowVector2d p = outline.row(b) - outline.row(a);
    const Eigen::RowVector2d q = outline.row(c) - outline.row(a);
    return (p.x() * q.y()) - (p.y() * q.x());
  };
  while (left.size() >= 3) {
    const std::array ear{left[0], left[1], left[2]};
    const auto is_inside = [&](Index v) {
      return turn(ear[0], ear[1], v) >= 0 && turn(ear[1], ear[2], v) >= 0 &&
             turn(ear[2], ear[0], v) >= -1e-9;
    };
    if (turn(ear[0], ear[1], ear[2]) > 1e-9 &&
        std::none_of(left.begin() + 3, left.end(), is_inside)) {
      faces.add({first + ear[0], first + ear[1], first + ear[2]});
      left.erase(left.begin() + 1);
    }
    std::rotate(left.begin(), left.begin() + 1, left.end());
  }
}

/// Joins each level to the next. They run counterclockwise, with the same number of corners. The
/// ends get caps, or are joined to one another.
inline Mesh loft(const std::vector<Level>& levels, bool has_caps = true) {
  const auto place = [&](double level, double corner) {
    const Level& own = levels[static_cast<std::size_t>(level)];
    const auto row = static_cast<Index>(corner);
    return Eigen::Vector3d(own.outline(row, 0), own.outline(row, 1), own.height);
  };
  const Index corners = levels[0].outline.rows();
  Mesh mesh = sheet(std::ssize(levels), corners, place, !has_caps, true);
  if (has_caps) {
    add_cap(levels.front().outline, 0, mesh.faces);
    add_cap(levels.back().outline, mesh.points.rows() - corners, mesh.faces);
  }
  return mesh;
}

inline Mesh extrusion(const Outline& outline, double length) {
  return loft({{outline, 0}, {outline, length}});
}

/// With `radius(angle)` at so many even angles.
template <class Radius>
Outline polar_outline(Index corners, const Radius& radius) {
  Outline outline(corners, 2);
  for (Index k = 0; k < corners; ++k) {
    const double angle =
        2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(corners);
    outline.row(k) = radius(angle) * Eigen::RowVector2d(std::cos(angle), std::sin(angle));
  }
  return outline;
}

inline Outline circle_outline(double radius, Index corners = 48) {
  return polar_outline(corners, [&](double /*angle*/) { return radius; });
}

inline Outline square_outline(double half, Index corners = 8) {
  return polar_outline(corners, [&](double angle) {
    return half / std::max(std::abs(std::cos(angle)), std::abs(std::sin(angle)));
  });
}

struct Solid {
  std::string name;
  Mesh mesh;
};

/// Each has ribs, slots or walls of this width.
inline std::vector<Solid> machined_parts(double w) {
  const Outline flange{{0, 0}, {30, 0}, {30, w}, {8, w}, {8, 16}, {0, 16}};
  const Outline rib{{0, 0}, {30, 0}, {30, 6}, {13 + w, 6}, {13 + w, 20}, {13, 20}, {13, 6}, {0, 6}};
  const Outline slot{{0, 0},      {26, 0}, {26, 18}, {11 + w, 18},
                     {11 + w, 5}, {11, 5}, {11, 18}, {0, 18}};
  const Outline dovetail{{0, 0},      {30, 0}, {30, 14}, {13 + w, 14},
                         {18 + w, 5}, {8, 5},  {13, 14}, {0, 14}};
  const Outline hem{{0, 0},     {26, 0},         {26, 3 * w}, {8, 3 * w},
                    {8, 2 * w}, {26 - w, 2 * w}, {26 - w, w}, {0, w}};
  const Outline tee{{11, 0},      {11 + w, 0}, {11 + w, 14}, {26, 14},
                    {26, 14 + w}, {0, 14 + w}, {0, 14},      {11, 14}};
  const Outline plate = square_outline(16, 48);
  const Outline hole = circle_outline(6);
  const Outline box = square_outline(10);
  const Outline pocket = square_outline(10 - w);
  const Outline gear = polar_outline(40, [](double angle) {
    return std::sin((10 * angle) + (std::numbers::pi / 4)) > 0 ? 22 : 17;
  });
  return {{"flange", extrusion(flange, 24)},
          {"rib", extrusion(rib, 24)},
          {"slot", extrusion(slot, 24)},
          {"dovetail", extrusion(dovetail, 24)},
          {"hem", extrusion(hem, 24)},
          {"tee", extrusion(tee, 24)},
          {"pocket", loft({{box, 0}, {box, 14}, {pocket, 14}, {pocket, w}})},
          {"drilled plate", loft({{plate, 0}, {plate, w}, {hole, w}, {hole, 0}}, false)},
          {"gear", extrusion(gear, 2 * w)}};
}

/// Nothing was tuned on these: curved and slanted walls, and several ribs side by side.
inline std::vector<Solid> further_parts(double w) {
  const auto ring = [](double radius, double height) {
    return Level{circle_outline(radius), height};
  };
  Outline fins(18, 2);
  fins.topRows(2) << 0, 0, 7 * w, 0;
  for (Index k = 0; k < 4; ++k) {
    const double x = (7 - (2 * static_cast<double>(k))) * w;
    fins.middleRows(2 + (4 * k), 4) << x, 5, x, 17, x - w, 17, x - w, 5;
  }
  const Outline zed{{0, 0},
                    {14, 0},
                    {24, 16},
                    {36, 16},
                    {36, 16 + w},
                    {24 - (0.6 * w), 16 + w},
                    {14 - (0.6 * w), w},
                    {0, w}};
  return {{"cup", loft({ring(12, 0), ring(12, 18), ring(12 - w, 18), ring(12 - w, w)})},
          {"grooved shaft", loft({ring(12, 0), ring(12, 9), ring(5, 9), ring(5, 9 + w),
                                  ring(12, 9 + w), ring(9, 24)})},
          {"fins", extrusion(fins, 20)},
          {"zed", extrusion(zed, 20)}};
}

/// Smooth ones, whose least radius of curvature is about that many spacings.
inline std::vector<Solid> organic_shapes(double radius) {
  Mesh ring = torus(160, 64);
  ring.points *= radius / 0.4;
  Mesh bumpy = torus(200, 80, 0.2);
  bumpy.points *= 2 * radius / 0.4;
  return {{"torus", ring}, {"bumpy torus", bumpy}};
}

enum class Sampling : std::uint8_t {
  /// Where the lines of the integer lattice cross it. These are the vertices of a regular mesh of a
  /// part with whole sizes, and so lie on its creases too.
  lattice,
  /// The same with each line moved by up to 0.3.
  jittered,
  random
};

/// Points on the triangles of a mesh, one to about each unit of area.
struct Sample {
  Eigen::MatrixXd points;
  Eigen::MatrixXd normals;

  Sample(const Mesh& mesh, Sampling sampling, Random& random) {
    const Eigen::MatrixXd shifts = random.matrix(1009, 2, -0.3, 0.3);
    for (Index face = 0; face < mesh.faces.size(); ++face) {
      const Eigen::Matrix3d corners =
          mesh.points(mesh.faces[face], Eigen::indexing::all).transpose();
      if (sampling == Sampling::random) {
        add_at_random(corners, random);
      } else {
        add_crossings(corners, sampling == Sampling::jittered ? shifts : 0 * shifts);
      }
    }
    const auto all = Eigen::MatrixXd::Map(found_.data(), 6, std::ssize(found_) / 6).transpose();
    points = all.leftCols(3);
    normals = all.rightCols(3);
  }

 private:
  static Eigen::Vector3d area_of(const Eigen::Matrix3d& corners) {
    return (corners.col(1) - corners.col(0)).cross(corners.col(2) - corners.col(0)) / 2;
  }

  void add(const Eigen::Vector3d& point, const Eigen::Matrix3d& corners) {
    const Eigen::Array3d key = (1e6 * point).array().round();
    if (seen_.insert({key.x(), key.y(), key.z()}).second) {
      const Eigen::Vector3d normal = area_of(corners).normalized();
      found_.insert(found_.end(), point.begin(), point.end());
      found_.insert(found_.end(), normal.begin(), normal.end());
    }
  }

  void add_at_random(const Eigen::Matrix3d& corners, Random& random) {
    wait_ -= area_of(corners).norm();
    while (wait_ < 0) {
      const Eigen::VectorXd cuts = random.vector(2);
      add(corners * Eigen::Vector3d(cuts.minCoeff(), cuts.maxCoeff() - cuts.minCoeff(),
                                    1 - cuts.maxCoeff()),
          corners);
      wait_ -= std::log(1 - random.uniform());
    }
  }

  void add_crossings(const Eigen::Matrix3d& corners, const Eigen::MatrixXd& shifts) {
    Index axis = 0;
    area_of(corners).cwiseAbs().maxCoeff(&axis);
    Eigen::Matrix3d flat;
    flat << corners.row((axis + 1) % 3), corners.row((axis + 2) % 3), 1, 1, 1;
    const Eigen::Matrix3d to_weights = flat.inverse();
    const Eigen::Vector3i low = flat.rowwise().minCoeff().array().floor().cast<int>();
    const Eigen::Vector3i high = flat.rowwise().maxCoeff().array().ceil().cast<int>();
    for (int i = low.x(); i <= high.x(); ++i) {
      for (int j = low.y(); j <= high.y(); ++j) {
        const auto shift = shifts.row(std::abs((211 * i) + (i * i * j) + (59 * j)) % shifts.rows());
        const Eigen::Vector3d weights = to_weights * Eigen::Vector3d(i + shift[0], j + shift[1], 1);
        if (weights.minCoeff() > -1e-9) {
          add(corners * weights, corners);
        }
      }
    }
  }

  std::set<std::array<double, 3>> seen_;
  std::vector<double> found_;
  /// The area until the next random point.
  double wait_ = 0.5;
};

/// Evenly spread numbers of so many of the points.
inline std::vector<Index> spread_sources(Index points, Index count) {
  std::vector<Index> sources;
  sources.reserve(static_cast<std::size_t>(count));
  for (Index k = 0; k < count; ++k) {
    sources.push_back(((2 * k) + 1) * points / (2 * count));
  }
  return sources;
}

/// On the faces of a mesh, from some of the points that lie on them to all. A source has a row.
inline Eigen::MatrixXd exact_distances(const Mesh& mesh, const Eigen::MatrixXd& points,
                                       const std::vector<Index>& sources) {
  const auto graph = eikonal::mesh_graph(mesh.points, mesh.faces);
  Eigen::MatrixXd distances(sources.size(), points.rows());
  for (Index k = 0; const Index source : sources) {
    const eikonal::Problem<double> problem{.point_sources = {{points.row(source)}}};
    const auto solution =
        eikonal::solve_stationary(graph, problem, {.order = eikonal::Order::high});
    distances.row(k++) = eikonal::values_at(graph, problem, solution, points);
  }
  return distances;
}

/// Moves each point along each axis, with this standard deviation.
inline Eigen::MatrixXd with_noise(const Eigen::MatrixXd& points, double deviation, Random& random) {
  Eigen::MatrixXd moved = points;
  for (int term = 0; term < 3; ++term) {
    moved += random.matrix(points.rows(), 3, -deviation, deviation);
  }
  return moved;
}

/// Of the default solution on a sample of a mesh, from four sources, over the largest distance from
/// each.
inline Eigen::MatrixXd scan_errors(const Mesh& mesh, Sampling sampling, double noise,
                                   bool has_normals) {
  Random random(static_cast<Index>(sampling) + 1);
  const Sample sample(mesh, sampling, random);
  const std::vector<Index> sources = spread_sources(sample.points.rows(), 4);
  const Eigen::MatrixXd exact = exact_distances(mesh, sample.points, sources);
  const auto chosen =
      eikonal::geodesic_graph(with_noise(sample.points, noise, random),
                              {.normals = has_normals ? sample.normals : Eigen::MatrixXd()});
  const Eigen::MatrixXd found =
      eikonal::distance_table(chosen.graph, {.boundary = sources}, {.order = chosen.order});
  return exact.rowwise().maxCoeff().cwiseInverse().asDiagonal() * (found - exact).cwiseAbs();
}

}  // namespace testing
