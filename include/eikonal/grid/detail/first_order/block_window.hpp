#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/grid/detail/axis.hpp>
#include <eikonal/grid/detail/first_order/sweep_block.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

namespace eikonal::detail {

/// Faces are numbered 2 · axis for the low side, and one more for the high side.
inline constexpr unsigned block_faces = 6;
/// In a set of faces, stands for sources inside the block.
inline constexpr unsigned has_seeds = 1U << block_faces;

/// What a visit to a block leaves for its neighbors.
struct BlockOutcome {
  /// For each face, the lowest new value that undercuts the node across it.
  std::array<double, block_faces> offers{};
  /// About how long the front takes to cross the block.
  double crossing_time = 0;
};

/// Moves blocks between the grid and a `SweepBlock`.
template <Real Scalar, int dimension>
class BlockWindow {
 public:
  using Block = SweepBlock<Scalar, dimension>;
  using Indices = typename Block::Indices;

  /// A plane has no faces along the first axis.
  static constexpr unsigned first_face = dimension == 2 ? 2 : 0;

  BlockWindow(const std::array<Axis, 3>& axes, const Field<Scalar>& potential,
              const Buffer<std::uint8_t>& fixed, Vector<Scalar>& values)
      : axes_(axes), potential_(&potential), fixed_(&fixed), values_(&values), block_(axes) {}

  /// Solves the block whose first node has the indices `corner`. `faces` has a bit for each face
  /// across which values have fallen.
  BlockOutcome visit(const Indices& corner, unsigned faces) {
    corner_ = corner;
    for (Index k = 0; const Axis& axis : axes_) {
      extent_[k] = std::min(axis.extent - corner[k], Block::side);
      ++k;
    }
    const bool seeded = (faces & has_seeds) != 0;
    load(seeded);
    const Indices entry = load_frame(faces);
    const auto is_backward = [&](Index k) { return 2 * entry[k] >= extent_[k] ? 1U : 0U; };
    block_.relax(extent_, is_backward(0) | (is_backward(1) << 1U) | (is_backward(2) << 2U));

    BlockOutcome outcome{.crossing_time =
                             Block::side * axes_[2].spacing * (*potential_)[node(entry)]};
    for (unsigned face = first_face; face < block_faces; ++face) {
      double lowest = infinity<double>;
      for_each_on_face(face, [&](const Indices& inner, const Indices& outer) {
        const Scalar value = block_.value(inner);
        if (value < block_.value(outer) && (seeded || value < (*values_)[node(inner)])) {
          lowest = std::min<double>(lowest, value);
        }
      });
      outcome.offers[face] = lowest;
    }
    for_each_row([&](const Indices& at) { copy_row(&block_.value(at), &(*values_)[node(at)]); });
    return outcome;
  }

 private:
  [[nodiscard]] Index node(const Indices& at) const {
    return ((corner_[0] + at[0]) * axes_[0].stride) + ((corner_[1] + at[1]) * axes_[1].stride) +
           corner_[2] + at[2];
  }

  void copy_row(const Scalar* from, Scalar* to) const {
    if (extent_[2] == Block::side) {  // With its length known, the copy is a few instructions.
      std::memcpy(to, from, Block::side * sizeof(Scalar));
    } else {
      std::copy_n(from, extent_[2], to);
    }
  }

  template <class Visitor>
  void for_each_row(const Visitor& visit_row) const {
    for (Index layer = 0; layer < extent_[0]; ++layer) {
      for (Index row = 0; row < extent_[1]; ++row) {
        visit_row(Indices(layer, row, 0));
      }
    }
  }

  /// Calls `visit_pair(inner, outer)` for the nodes on a face and those across it.
  template <class Visitor>
  void for_each_on_face(unsigned face, const Visitor& visit_pair) const {
    const Index axis = face / 2;
    const bool is_low = face % 2 == 0;
    const auto on_axis = [&](Index index, const Indices& elsewhere) {
      return Indices(axis == 0 ? index : elsewhere[0], axis == 1 ? index : elsewhere[1],
                     axis == 2 ? index : elsewhere[2]);
    };
    const Indices out = on_axis(is_low ? -1 : 1, {0, 0, 0});
    const Indices first = on_axis(is_low ? 0 : extent_[axis] - 1, {0, 0, 0});
    const Indices last = on_axis(is_low ? 1 : extent_[axis], extent_);
    for (Index layer = first[0]; layer < last[0]; ++layer) {
      for (Index row = first[1]; row < last[1]; ++row) {
        for (Index column = first[2]; column < last[2]; ++column) {
          visit_pair(Indices(layer, row, column),
                     Indices(layer + out[0], row + out[1], column + out[2]));
        }
      }
    }
  }

  void load(bool mark_all) {
    // The rows are too short for the hardware to prefetch them.
    for_each_row([&](const Indices& at) {
      for (Index u = node(at), end = u + extent_[2]; u < end; u += 8) {
        prefetch(&(*values_)[u]);
        prefetch(&potential_->values()[potential_->is_constant() ? 0 : u]);
      }
    });
    for_each_row([&](Indices at) {
      const Index first = node(at);
      copy_row(&(*values_)[first], &block_.value(at));
      Scalar* const potentials = &block_.potential(at);
      const std::uint8_t* const fixed = &(*fixed_)[first];
      const Scalar* const given = &potential_->values()[potential_->is_constant() ? 0 : first];
      const Index stride = potential_->is_constant() ? 0 : 1;
      for (Index k = 0; k < extent_[2]; ++k) {
        const Scalar potential = given[k * stride];
        potentials[k] = fixed[k] != 0 ? infinity<Scalar> : potential;
      }
      for (; mark_all && at[2] < extent_[2]; ++at[2]) {
        block_.mark(at);
      }
    });
  }

  /// Returns the node by which the front enters first.
  Indices load_frame(unsigned faces) {
    Indices entry = Indices::Zero();
    Scalar earliest = infinity<Scalar>;
    for (unsigned face = first_face; face < block_faces; ++face) {
      const Axis& axis = axes_[face / 2];
      const Index edge = corner_[face / 2] + (face % 2 == 0 ? 0 : extent_[face / 2] - 1);
      const Index across = axis.shifted(edge, face % 2 == 0 ? -1 : 1);
      const bool has_news = ((faces >> face) & 1U) != 0;
      for_each_on_face(face, [&](const Indices& inner, const Indices& outer) {
        const Scalar value = across < 0 ? infinity<Scalar>
                                        : (*values_)[node(inner) + ((across - edge) * axis.stride)];
        block_.value(outer) = value;
        if (has_news && value < block_.value(inner)) {
          block_.mark(inner);
          if (value < earliest) {
            earliest = value;
            entry = inner;
          }
        }
      });
    }
    return entry;
  }

  std::array<Axis, 3> axes_;
  const Field<Scalar>* potential_;
  const Buffer<std::uint8_t>* fixed_;
  Vector<Scalar>* values_;
  Block block_;
  Indices corner_ = Indices::Zero();
  Indices extent_ = Indices::Zero();
};

}  // namespace eikonal::detail
