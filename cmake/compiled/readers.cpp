// The readers of files.

#include <eikonal/io/esri_ascii.hpp>
#include <eikonal/io/fill_cells.hpp>
#include <eikonal/io/input_file.hpp>
#include <eikonal/io/matrix_market.hpp>
#include <eikonal/io/network.hpp>
#include <eikonal/io/read_geometry.hpp>
#include <eikonal/io/table.hpp>

// The definitions follow their declarations.
#include <eikonal/io/detail/definitions/esri_ascii.ipp>
#include <eikonal/io/detail/definitions/fill_cells.ipp>
#include <eikonal/io/detail/definitions/grid_table.ipp>
#include <eikonal/io/detail/definitions/input_file.ipp>
#include <eikonal/io/detail/definitions/matrix_market.ipp>
#include <eikonal/io/detail/definitions/network.ipp>
#include <eikonal/io/detail/definitions/read_geometry.ipp>
#include <eikonal/io/detail/definitions/table.ipp>
