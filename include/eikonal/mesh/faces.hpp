#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <concepts>
#include <initializer_list>
#include <span>
#include <vector>

namespace eikonal {

/// The polygons of a mesh, with their corners stored end to end.
struct Faces {
  /// Face i has the corners from `offsets[i]` up to `offsets[i + 1]`.
  std::vector<Index> offsets{0};
  std::vector<Index> corners{};  ///< Vertex numbers, counted from 0.

  Faces() = default;  ///< No faces.

  /// @param matrix Integers with one face a row, such as the m × 3 matrix of libigl.
  template <class Derived>
    requires std::integral<typename Derived::Scalar>
  Faces(const Eigen::DenseBase<Derived>& matrix) {
    for (const auto& rows = matrix.eval(); const auto row : rows.rowwise()) {
      add(row);
    }
  }

  /// The number of faces.
  [[nodiscard]] Index size() const { return std::ssize(offsets) - 1; }

  /// The corners of a face.
  /// @param face Its number, which is not checked.
  std::span<const Index> operator[](Index face) const {
    const auto bounds = offsets.begin() + face;
    return {corners.begin() + bounds[0], corners.begin() + bounds[1]};
  }

  /// Appends a face.
  /// @param face Its vertex numbers in order, counted from 0.
  template <class Corners = std::initializer_list<Index>>
  void add(const Corners& face) {
    for (const auto corner : face) {
      corners.push_back(static_cast<Index>(corner));
    }
    offsets.push_back(std::ssize(corners));
  }
};

namespace detail {

inline void validate(const Faces& faces, Index vertices) {
  if (faces.offsets.empty() || faces.offsets.front() != 0 ||
      faces.offsets.back() != std::ssize(faces.corners) ||
      !std::is_sorted(faces.offsets.begin(), faces.offsets.end())) {
    refuse("faces.offsets must rise from 0 to the number of corners, ", faces.corners.size());
  }
  for (Index place = 0; const Index vertex : faces.corners) {
    if (vertex < 0 || vertex >= vertices) {
      refuse("face ",
             std::upper_bound(faces.offsets.begin(), faces.offsets.end(), place) -
                 faces.offsets.begin() - 1,
             " names vertex ", vertex, "; it must be in [0, ", vertices, ")");
    }
    ++place;
  }
}

}  // namespace detail

}  // namespace eikonal
