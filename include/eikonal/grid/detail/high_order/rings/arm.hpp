#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/grid/detail/high_order/coordinates.hpp>

#include <array>
#include <bit>
#include <cstdint>

// The parts of a `Ring`.

namespace eikonal::detail::high_order {

/// The number of arms of a square of radius 3, of a cube of radius 2, or of the axial ring.
template <class Dimension>
inline constexpr Index most_arms = [] {
  if (most_axes<Dimension> == 2) {
    return Index{24};
  }
  return most_axes<Dimension> == 3 ? Index{98} : Index{2} * max_axes;
}();

inline constexpr std::uint8_t no_facet = 63;

/// A set of integers in [0, bound), one bit each.
template <Index bound>
class NumberSet {
 public:
  void insert(Index number) { insert_if(true, number); }

  // These do without a branch.

  void insert_if(bool holds, Index number) {
    words_[count == 1 ? 0 : number >> 6] |= static_cast<std::uint64_t>(holds) << (number & 63);
  }

  void insert_if(bool holds, const NumberSet& others) {
    for (Index k = 0; k < count; ++k) {
      words_[k] |= others.words_[k] & (0 - static_cast<std::uint64_t>(holds));
    }
  }

  void erase_if(bool holds, const NumberSet& others) {
    for (Index k = 0; k < count; ++k) {
      words_[k] &= ~(others.words_[k] & (0 - static_cast<std::uint64_t>(holds)));
    }
  }

  [[nodiscard]] bool contains(Index number) const {
    return ((words_[number / 64] >> (number % 64)) & 1U) != 0;
  }

  /// In rising order.
  template <class Visitor>
  [[gnu::always_inline]] void for_each(const Visitor& visit) const {
    for (Index k = 0; k < count; ++k) {
      for (std::uint64_t rest = words_[k]; rest != 0; rest &= rest - 1) {
        visit((64 * k) + std::countr_zero(rest));
      }
    }
  }

 private:
  static constexpr Index count = (bound + 63) / 64;

  PerAxis<std::uint64_t, count> words_{};
};

/// A square of radius 3 has 24 edges. A cube of radius 2 has 288, and 192 triangles.
template <class Dimension>
using FaceSet = NumberSet<most_axes<Dimension> == 3 ? 480 : 24>;

/// Where one node lies from another.
template <class Dimension>
struct Relative {
  /// The difference of their node numbers, which holds away from the grid's edges.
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

  /// See `Crossing`. Each way around a contact leads through two voxels, which may be the same.
  struct Contact {
    std::array<Relative<Dimension>, 2> ends;
    Buffer<std::array<Relative<Dimension>, 2>> ways;
    double share;
  };

  /// An edge of the ring, to the end of another arm.
  struct Link {
    Index arm;
    /// Four nodes in a row parallel to the edge, three times as far from the center.
    NodeRow<Dimension> row;
    /// Three such nodes, twice as far from the center.
    std::array<Relative<Dimension>, 3> near_row;
    /// The nodes on both sides of the center, in that direction.
    std::array<Relative<Dimension>, 2> across;
  };

  Relative<Dimension> end;
  Relative<Dimension> opposite;
  /// From the end to the node.
  Cells<Dimension> step;
  /// `step`, repeated in each lane.
  Steps<Dimension> steps;
  /// The share of the segment that lies in the voxel at each end.
  double end_share;
  Buffer<Voxel> voxels;
  Buffer<Contact> contacts;
  Buffer<Link> links;
  NumberSet<most_arms<Dimension>> linked{};
  /// The faces that have this arm's end as a corner.
  FaceSet<Dimension> faces{};
  /// The facet of the inner ring that it passes through.
  std::uint8_t heading = no_facet;
  /// A lower bound on the arm's cost for P = 1, at any node. It is exact if all nodes share a norm.
  double length = 0;

  /// The link to another arm, which must be in `linked`.
  [[nodiscard]] const Link& link_to(Index other) const {
    const Link* link = links.begin();
    while (link->arm != other) {
      ++link;
    }
    return *link;
  }
};

}  // namespace eikonal::detail::high_order
