#pragma once

#include <eikonal/sampling/region.hpp>

namespace eikonal {

/// A density on a shape. It need not integrate to 1.
struct Density {
  /// The density at a position. Empty for the uniform density.
  SpaceFunction function{};
  /// At least its largest value. The tighter, the faster it is sampled.
  double upper_bound = 1;
  /// At most its smallest value. Only `SampleOptions::tau` needs it.
  double lower_bound = 0;
};

}  // namespace eikonal
