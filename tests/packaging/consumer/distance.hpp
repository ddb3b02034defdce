#pragma once

#include <eikonal/eikonal.hpp>
#include <eikonal/io.hpp>

double distance_to_last(const eikonal::Graph<double>& graph);
