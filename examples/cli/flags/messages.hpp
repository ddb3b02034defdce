#pragma once

#include "cli/text.hpp"

#include <algorithm>
#include <string>
#include <utility>

namespace cli {

/// Rewrites a message of the library to name flags in place of options. Advice about an option that
/// has no flag is removed.
inline std::string in_terms_of_flags(std::string message) {
  std::ranges::replace(message, '\n', ' ');
  return reworded(
      std::move(message),
      {{"the option ", "--"},
       {"Scheme::backward_euler", "--scheme backward"},
       {"time_step", "--time-step"},
       {"final_time", "--time"},
       {"max_distance", "--max-distance"},
       {"patch_radius", "--patch-radius"},
       {"class_priors", "--priors"},
       {"raise max_steps, or ", ""},
       {"max_steps = ", "the limit of "},
       {"; or use kernel_cloud, which stores no edges", ""},
       {"lower k,", "lower --neighbors,"},
       {"; lower neighbors", "; lower --neighbors"},
       {"lower radius,", "take a smaller image,"},
       {", or raise memory_limit", ""},
       {"memory_limit = ", "the limit of "},
       {"; use knn_graph, epsilon_graph, surface_graph, mesh_graph or tetrahedral_graph",
        "; leave out --order"},
       {"the graph has a length rule, which says nothing of what lies between its edges",
        "the points lie too far apart on the globe for that; leave out --order"},
       {"take more points, a larger epsilon or a smaller nu", "raise --sizes, or lower --nu"},
       {"; give it a finite potential", ""},
       {", on axis 0", ""},
       {" has 1 entries", " has 1 entry"},
       {"scattered points, and no grid", "no grid; for scattered points use distance"},
       {"point_sources[", "source position ["},
       {"ESRI ASCII raster, which holds no points", "ESRI ASCII raster; give it to travel-time"},
       {"DIMACS and ESRI ASCII",
        "DIMACS, and by travel-time also ESRI ASCII, PNG, and the rasters of GDAL such as "
        "GeoTIFF"}});
}

}  // namespace cli
