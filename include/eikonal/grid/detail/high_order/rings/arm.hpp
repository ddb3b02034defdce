#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/grid/detail/high_order/coordinates.hpp>
#include <eikonal/grid/detail/high_order/rings/face.hpp>

#include <array>
#include <bitset>
#include <cstdint>

// The parts of a `Ring`.

namespace eikonal::detail::high_order {

/// Those of a cube of radius 2.
inline constexpr Index most_arms = 98;

/// Where one node lies from another.
template <class Dimension>
struct Relative {
  /// The difference of their numbers, away from the edges.
  Index shift;
  WholeCells<Dimension> offset;
};

/// Four nodes in a row.
template <class Dimension>
using NodeRow = std::array<Relative<Dimension>, 4>;

/// A point of a ring's surface: Σ λᵢ yᵢ for the ends yᵢ of some linked arms.
template <class Dimension>
struct Foot {
  Index size = 0;
  PerAxis<Index, most_axes<Dimension>> arms{};
  /// The λᵢ, which add up to 1.
  Cells<Dimension> weights{};
};

/// The segment to a node from one of its ring, with all that its cost needs.
template <class Dimension>
struct Arm {
  struct Voxel {
    Relative<Dimension> place;
    double share;
  };

  /// See `Crossing`. Each way around it leads through two voxels, which may be the same.
  struct Contact {
    std::array<Relative<Dimension>, 2> ends;
    Buffer<std::array<Relative<Dimension>, 2>> ways;
    double share;
  };

  /// An edge of the ring, to the end of another arm.
  struct Link {
    Index arm;
    /// In the same direction, three times as far away.
    NodeRow<Dimension> row;
    /// Three nodes in that direction, twice as far away.
    std::array<Relative<Dimension>, 3> near_row;
    /// The nodes on both sides of the center, in that direction.
    std::array<Relative<Dimension>, 2> across;
    /// Under a shared norm, by how much the other arm is longer than its part along this one.
    double turn;
  };

  Relative<Dimension> end;
  Relative<Dimension> opposite;
  /// From the end to the node.
  Cells<Dimension> step;
  /// Of the voxel at each end.
  double end_share;
  Buffer<Voxel> voxels;
  Buffer<Contact> contacts;
  Buffer<Link> links;
  std::bitset<most_arms> is_linked{};
  /// For P = 1 it costs no less at any node, and just this if all share a norm.
  double length = 0;

  /// To an arm that `is_linked`.
  [[nodiscard]] const Link& link_to(Index other) const {
    const Link* link = links.begin();
    while (link->arm != other) {
      ++link;
    }
    return *link;
  }
};

/// What a bound on the cost of a short arm needs, packed for speed.
template <class Dimension>
struct Line {
  static constexpr Index most_voxels = most_axes<Dimension> == 2 ? 4 : 2;

  double length;
  double end_share;
  /// Spare ones are the node's own.
  PerAxis<double, most_voxels> shares;
  PerAxis<Node, most_voxels> shifts;
  Node end;
  bool has_contacts;
};

inline constexpr std::uint8_t no_facet = 255;

/// A face of a cube with as many corners as there are axes.
template <class Dimension>
struct Facet {
  using Square = PerAxis<double, most_axes<Dimension> * most_axes<Dimension>>;

  PerAxis<Index, most_axes<Dimension>> arms;
  /// The facets across from its corners.
  PerAxis<std::uint8_t, most_axes<Dimension>> beside;
  /// The one between the corners i and j is at i + j − 1.
  PerAxis<typename Arm<Dimension>::Link, 3> links;
  /// What `invert` gives for the norm that all nodes share, if they do.
  Square inverse;

  /// Inverts the products of its arms under A. Returns false if rounding prevents it.
  bool invert(Dimension m, const Buffer<Arm<Dimension>>& all, const double* gram,
              Square& result) const {
    for (Index i = 0; i < m; ++i) {
      const Cells<Dimension> image = times(m, gram, all[arms[i]].step);
      for (Index j = 0; j < m; ++j) {
        result[(i * m) + j] = dot(m, image, all[arms[j]].step);
      }
    }
    return invert_products(m, result);
  }
};

}  // namespace eikonal::detail::high_order
