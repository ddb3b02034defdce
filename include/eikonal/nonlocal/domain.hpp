#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/graph/kernel_cloud.hpp>

#include <concepts>

namespace eikonal {

/// A domain of the non-local equation: a `Graph` or a `KernelCloud`.
template <class T>
concept NonlocalDomain =
    std::same_as<T, Graph<typename T::Scalar>> || std::same_as<T, KernelCloud<typename T::Scalar>>;

}  // namespace eikonal
