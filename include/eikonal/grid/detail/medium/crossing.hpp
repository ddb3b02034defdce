#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/grid/detail/axis.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

namespace eikonal::detail {

/// Some of the moving axes, a bit for each.
using AxisSet = std::uint32_t;

/// Calls `visit(k)` for each axis of a set.
template <class Visitor>
void for_each_axis(AxisSet axes, const Visitor& visit) {
  for (; axes != 0; axes &= axes - 1) {
    visit(Index{std::countr_zero(axes)});
  }
}

/// How a segment crosses the voxels of a grid. A node's *voxel* is the places nearest to it.
///
/// Where the segment passes between two voxels that touch only at an edge or a corner, it makes a
/// *contact*. With closed corners it pays there for crossing a *wall*. The wall's thickness is the
/// mean thickness of a diagonal row of voxels, less the length already traveled in that row.
class Crossing {
 public:
  /// The part in one voxel. Shares are of the whole segment.
  struct Piece {
    double start;
    double share;
    /// The axes along which the segment has just stepped into this voxel.
    AxisSet axes;
  };

  struct Contact {
    /// The numbers of two pieces.
    Index from;
    Index to;
    /// The axes along which the two pieces' voxels differ.
    AxisSet axes;
    double share;
  };

  /// Along axis k, the segment starts `offset(k)` from the first voxel's node, and moves by
  /// `step(k)` cells.
  template <class Offset, class Step>
  void follow(Index dimension, const Offset& offset, const Step& step) {
    PerAxis<double> borders;
    double square = 0;
    for (Index k = 0; k < dimension; ++k) {
      const double along = step(k);
      borders[k] = along == 0 ? infinity<double>
                              : (0.5 - (along < 0 ? -offset(k) : offset(k))) / std::abs(along);
      square += along * along;
    }
    pieces_.clear();
    for (Piece piece{0, 0, 0};;) {
      double exit = 1;
      for (Index k = 0; k < dimension; ++k) {
        exit = borders[k] < 1 - simultaneous ? std::min(exit, borders[k]) : exit;
      }
      piece.share = exit > simultaneous ? exit - piece.start : 0;
      pieces_.push_back(piece);
      if (exit == 1) {
        break;
      }
      piece = {piece.start + piece.share, 0, 0};
      for (Index k = 0; k < dimension; ++k) {
        if (borders[k] <= exit + simultaneous && borders[k] < 1 - simultaneous) {
          piece.axes |= AxisSet{1} << k;
          borders[k] += 1 / std::abs(step(k));
        }
      }
    }
    find_contacts(std::sqrt(square));
  }

  [[nodiscard]] const Buffer<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] const Buffer<Contact>& contacts() const { return contacts_; }

 private:
  /// Borders that are crossed within this share of one another differ only by rounding.
  static constexpr double simultaneous = 1e-12;

  /// A contact that is part of a longer one does not count again.
  void find_contacts(double cells) {
    contacts_.clear();
    for (Index from = 0; from + 1 < pieces_.size(); ++from) {
      Contact longest{from, contacts_.empty() ? 0 : contacts_.back().to, 0, 0};
      AxisSet axes = 0;
      for (Index to = from + 1; to < pieces_.size() && (axes & pieces_[to].axes) == 0; ++to) {
        axes |= pieces_[to].axes;
        if (const int count = std::popcount(axes); count > 1 && to > longest.to) {
          const double wall = 1 / (std::sqrt(count) * cells);
          const double share = wall - (pieces_[to].start - pieces_[from + 1].start);
          longest = share > simultaneous ? Contact{from, to, axes, share} : longest;
        }
      }
      if (longest.share > 0) {
        contacts_.push_back(longest);
      }
    }
  }

  Buffer<Piece> pieces_;
  Buffer<Contact> contacts_;
};

}  // namespace eikonal::detail
