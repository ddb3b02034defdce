#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/kernels/profiles.hpp>

#include "cli/outputs/console.hpp"

#include <string>

namespace cli {

/// Calls `action(kernel)` with the profile of that name.
template <class Action>
auto with_kernel(const std::string& name, const Action& action) {
  if (name == "inverse-distance") {
    return action(ek::InverseDistance{});
  }
  if (name == "gaussian") {
    return action(ek::Gaussian{});
  }
  return name == "indicator" ? action(ek::Indicator{}) : action(ek::Tent{});
}

inline ek::Scheme chosen_scheme(const Arguments& arguments) {
  return arguments.scheme == "backward" ? ek::Scheme::backward_euler : ek::Scheme::forward_euler;
}

}  // namespace cli
