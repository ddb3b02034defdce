#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/spatial/detail/space/placed_problem.hpp>

#include <algorithm>

namespace eikonal::detail {

/// A length that counts as none, on a mesh whose extent is about 1.
inline constexpr double negligible = 0x1p-40;

/// How far a site lies from a mesh, and the sizes to hold that against.
struct MeshGap {
  double gap;
  /// The length of the longest side at the nearest place.
  double longest;
  double extent;
  /// The unit of the three lengths, in the caller's units.
  double unit;
};

/// Refuses a site that is not meant to be on a mesh. It may be off by half a side, since the faces
/// may stand for a curved surface.
inline void require_on_mesh(const Sites& sites, Index k, const MeshGap& found) {
  constexpr double least_share = 0.01;  // Of the extent: a position may have only two digits.
  constexpr double most_share = 0.1;    // Huge faces are flat, and stand for nothing else.
  const double allowed =
      std::clamp(found.longest / 2, least_share * found.extent, most_share * found.extent);
  if (found.gap > allowed) {
    refuse(sites.names(k), " lies ", rounded(found.gap * found.unit),
           " from the mesh; it must be within ", rounded(allowed * found.unit), " of its surface");
  }
}

}  // namespace eikonal::detail
