#pragma once

// What `travel-time` says of a medium that may not be solved as its user expects.

#include <eikonal/core/problem.hpp>
#include <eikonal/grid/grid.hpp>

#include "cli/flags/arguments.hpp"

namespace cli {

/// Says so if many cheap cells touch only at their corners.
void note_contacts(const Arguments& arguments, const ek::Grid<double>& grid,
                   const ek::Problem<double>& problem);

/// Says so if the metric turns too fast for the grid at many nodes.
void note_fast_turns(const Arguments& arguments, const ek::Grid<double>& grid,
                     const ek::Problem<double>& problem);

}  // namespace cli
