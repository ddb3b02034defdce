#pragma once

// `Faces` is declared here too.

#include <eikonal/mesh/faces.hpp>
