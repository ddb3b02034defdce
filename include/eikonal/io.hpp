#pragma once

/// @file
/// Reading and writing files. Needs nothing beyond the library's own dependencies.

#include <eikonal/io/color_map.hpp>
#include <eikonal/io/esri_ascii.hpp>
#include <eikonal/io/fill_cells.hpp>
#include <eikonal/io/input_file.hpp>
#include <eikonal/io/matrix_market.hpp>
#include <eikonal/io/network.hpp>
#include <eikonal/io/npy.hpp>
#include <eikonal/io/npy_slice.hpp>
#include <eikonal/io/output_file.hpp>
#include <eikonal/io/read_geometry.hpp>
#include <eikonal/io/table.hpp>
#include <eikonal/io/write_csv.hpp>
#include <eikonal/io/write_paths.hpp>
#include <eikonal/io/write_ply.hpp>
#include <eikonal/io/write_vtk.hpp>
