#pragma once

/// Reading and writing files. Needs nothing beyond the library's own dependencies.

#include <eikonal/io/npy.hpp>
