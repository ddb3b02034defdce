#pragma once

#include <eikonal/core/types.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

// The numbers that Gmsh and VTK give their cells. In both, a curved cell lists its corners first.

namespace eikonal::detail {

/// How the corners of a cell make faces.
enum class CornerOrder : std::uint8_t {
  around,  ///< The corners go round the cell.
  rows,    ///< The corners are two rows of two.
  strip,   ///< Each three in a row are a triangle.
};

struct CellShape {
  std::string_view name;
  int dimension = 0;
  /// 0 for any number.
  Index corners = 0;
  CornerOrder order = CornerOrder::around;

  [[nodiscard]] constexpr bool is_read() const { return dimension < 3 || corners == 4; }
};

namespace shapes {
inline constexpr CellShape points{"point", 0};
inline constexpr CellShape line{"line", 1, 2};
inline constexpr CellShape polyline{"polyline", 1};
inline constexpr CellShape triangle{"triangle", 2, 3};
inline constexpr CellShape quadrangle{"quadrangle", 2, 4};
inline constexpr CellShape pixel{"pixel", 2, 4, CornerOrder::rows};
inline constexpr CellShape polygon{"polygon", 2};
inline constexpr CellShape strip{"strip of triangles", 2, 0, CornerOrder::strip};
inline constexpr CellShape tetrahedron{"tetrahedron", 3, 4};
inline constexpr CellShape pyramid{"pyramid", 3, 5};
inline constexpr CellShape wedge{"wedge (prism)", 3, 6};
inline constexpr CellShape hexahedron{"hexahedron", 3, 8};
inline constexpr CellShape polyhedron{"polyhedron", 3};
}  // namespace shapes

struct CellKind {
  Index type = 0;
  CellShape shape;
  /// The number of nodes; 0 if the type allows any number, or is not read.
  Index nodes = 0;
};

inline std::optional<CellKind> find_kind(std::span<const CellKind> kinds, Index type) {
  const auto found = std::ranges::find(kinds, type, &CellKind::type);
  return found == kinds.end() ? std::nullopt : std::optional(*found);
}

inline std::optional<CellKind> gmsh_kind(Index type) {
  using namespace shapes;
  static constexpr auto kinds = std::to_array<CellKind>({{4, tetrahedron, 4},
                                                         {2, triangle, 3},
                                                         {3, quadrangle, 4},
                                                         {1, line, 2},
                                                         {15, points, 1},
                                                         {11, tetrahedron, 10},
                                                         {29, tetrahedron, 20},
                                                         {30, tetrahedron, 35},
                                                         {31, tetrahedron, 56},
                                                         {9, triangle, 6},
                                                         {20, triangle, 9},
                                                         {21, triangle, 10},
                                                         {22, triangle, 12},
                                                         {23, triangle, 15},
                                                         {24, triangle, 15},
                                                         {25, triangle, 21},
                                                         {16, quadrangle, 8},
                                                         {10, quadrangle, 9},
                                                         {36, quadrangle, 16},
                                                         {37, quadrangle, 25},
                                                         {38, quadrangle, 36},
                                                         {8, line, 3},
                                                         {26, line, 4},
                                                         {27, line, 5},
                                                         {28, line, 6},
                                                         {5, hexahedron},
                                                         {12, hexahedron},
                                                         {17, hexahedron},
                                                         {92, hexahedron},
                                                         {93, hexahedron},
                                                         {6, wedge},
                                                         {13, wedge},
                                                         {18, wedge},
                                                         {7, pyramid},
                                                         {14, pyramid},
                                                         {19, pyramid}});
  return find_kind(kinds, type);
}

inline std::optional<CellKind> vtk_kind(Index type) {
  using namespace shapes;
  static constexpr auto kinds = std::to_array<CellKind>(
      {{10, tetrahedron, 4}, {5, triangle, 3},    {9, quadrangle, 4}, {7, polygon},
       {6, strip},           {8, pixel, 4},       {3, line, 2},       {4, polyline},
       {0, points},          {1, points, 1},      {2, points},        {24, tetrahedron, 10},
       {71, tetrahedron},    {22, triangle, 6},   {34, triangle, 7},  {69, triangle},
       {23, quadrangle, 8},  {28, quadrangle, 9}, {70, quadrangle},   {21, line, 3},
       {35, line, 4},        {68, line},          {11, hexahedron},   {12, hexahedron},
       {25, hexahedron},     {29, hexahedron},    {72, hexahedron},   {13, wedge},
       {26, wedge},          {32, wedge},         {73, wedge},        {14, pyramid},
       {27, pyramid},        {74, pyramid},       {15, polyhedron},   {16, polyhedron},
       {42, polyhedron}});
  return find_kind(kinds, type);
}

}  // namespace eikonal::detail
