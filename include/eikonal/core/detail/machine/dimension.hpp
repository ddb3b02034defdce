#pragma once

#include <eikonal/core/types.hpp>

#include <type_traits>

namespace eikonal::detail {

/// A dimension that the compiler knows, so that it unrolls loops over the axes.
template <Index axes>
using FixedDimension = std::integral_constant<Index, axes>;

/// Calls `function(dimension)`, with a `FixedDimension` for 2 and 3, and an `Index` otherwise.
template <class Function>
decltype(auto) with_dimension(Index dimension, const Function& function) {
  if (dimension == 2) {
    return function(FixedDimension<2>{});
  }
  if (dimension == 3) {
    return function(FixedDimension<3>{});
  }
  return function(dimension);
}

}  // namespace eikonal::detail
