// The builder of clouds, and the searches for the built-in kernels.

#include <eikonal/graph/kernel_cloud.hpp>

// The definitions follow their declarations.
#include <eikonal/graph/detail/definitions/kernel_cloud.ipp>

namespace eikonal::detail {

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define EIKONAL_INSTANTIATE(Scalar)                                                            \
  EIKONAL_SEARCHES(template, Scalar);                                                          \
  template KernelCloud<Scalar> build_kernel_cloud(const Matrix<Scalar>&, const Reach<Scalar>&, \
                                                  std::unique_ptr<const KernelSearch<Scalar>>, \
                                                  double, const KernelCloudOptions&)
// NOLINTEND(bugprone-macro-parentheses)

EIKONAL_INSTANTIATE(float);
EIKONAL_INSTANTIATE(double);

}  // namespace eikonal::detail
