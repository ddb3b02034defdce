// The builders of meshes, and with them their solvers.

#include <eikonal/graph/mesh_graph.hpp>
#include <eikonal/graph/tetrahedral_graph.hpp>

// The definitions follow their declarations.
#include <eikonal/graph/detail/definitions/mesh_graph.ipp>
#include <eikonal/graph/detail/definitions/tetrahedral_graph.ipp>

namespace eikonal {

#define EIKONAL_INSTANTIATE(Scalar)                                                     \
  template decltype(detail::build_mesh_graph<Scalar>) detail::build_mesh_graph<Scalar>; \
  template decltype(detail::build_tetrahedral_graph<Scalar>) detail::build_tetrahedral_graph<Scalar>

EIKONAL_INSTANTIATE(float);
EIKONAL_INSTANTIATE(double);

}  // namespace eikonal
