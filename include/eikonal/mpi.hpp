#pragma once

/// @file
/// Point clouds that are spread over MPI ranks. Link to the CMake target eikonal::mpi.

#include <eikonal/mpi/domain.hpp>
#include <eikonal/mpi/evolve.hpp>
#include <eikonal/mpi/stationary.hpp>
