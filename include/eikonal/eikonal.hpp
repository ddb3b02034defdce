#pragma once

/// The whole library, except for files, which are in <eikonal/io.hpp>.

#include <eikonal/analysis/assumptions.hpp>
#include <eikonal/analysis/convergence.hpp>
#include <eikonal/analysis/study_plot.hpp>
#include <eikonal/graph/connectivity.hpp>
#include <eikonal/graph/epsilon_for_neighbors.hpp>
#include <eikonal/graph/epsilon_graph.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/graph/image_graph.hpp>
#include <eikonal/graph/kernel_cloud.hpp>
#include <eikonal/graph/knn_graph.hpp>
#include <eikonal/graph/mesh_graph.hpp>
#include <eikonal/graph/sparse.hpp>
#include <eikonal/graph/surface_graph.hpp>
#include <eikonal/grid/characteristics.hpp>
#include <eikonal/grid/evolve.hpp>
#include <eikonal/grid/gradient.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/grid/interpolate.hpp>
#include <eikonal/grid/level_set.hpp>
#include <eikonal/grid/ray.hpp>
#include <eikonal/grid/stationary.hpp>
#include <eikonal/kernels/custom_kernel.hpp>
#include <eikonal/kernels/profiles.hpp>
#include <eikonal/learning/classify.hpp>
#include <eikonal/learning/depth.hpp>
#include <eikonal/learning/segment.hpp>
#include <eikonal/nonlocal/distance_table.hpp>
#include <eikonal/nonlocal/evolve.hpp>
#include <eikonal/nonlocal/farthest_points.hpp>
#include <eikonal/nonlocal/gradient.hpp>
#include <eikonal/nonlocal/stationary.hpp>
#include <eikonal/nonlocal/stationary_solver.hpp>
#include <eikonal/sampling/sample_graph.hpp>
#include <eikonal/spatial/nearest_node.hpp>
