#pragma once

#include <cstdint>

namespace eikonal {

/// The weight of an edge of length d between near neighbors.
enum class KnnWeights : std::uint8_t {
  inverse_length,  ///< 1 / d, for distances.
  gaussian,        ///< exp(−4 d² / (r(u) r(v))), where r is the distance to the k-th neighbor.
};

}  // namespace eikonal
