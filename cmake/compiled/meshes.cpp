// The builder of meshes, and with it their solver.

#include <eikonal/graph/mesh_graph.hpp>

// The definitions follow their declarations.
#include <eikonal/graph/detail/definitions/mesh_graph.ipp>

namespace eikonal {

#define EIKONAL_INSTANTIATE(Scalar) \
  template decltype(detail::build_mesh_graph<Scalar>) detail::build_mesh_graph<Scalar>

EIKONAL_INSTANTIATE(float);
EIKONAL_INSTANTIATE(double);

}  // namespace eikonal
