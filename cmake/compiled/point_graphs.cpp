// The builders of graphs from points, images and matrices.

#include <eikonal/graph/epsilon_for_neighbors.hpp>
#include <eikonal/graph/epsilon_graph.hpp>
#include <eikonal/graph/geodesic_graph.hpp>
#include <eikonal/graph/graph_from_neighbors.hpp>
#include <eikonal/graph/image_graph.hpp>
#include <eikonal/graph/knn_graph.hpp>
#include <eikonal/graph/sparse.hpp>
#include <eikonal/graph/surface_graph.hpp>

// The definitions follow their declarations.
#include <eikonal/graph/detail/definitions/epsilon_for_neighbors.ipp>
#include <eikonal/graph/detail/definitions/epsilon_graph.ipp>
#include <eikonal/graph/detail/definitions/geodesic_graph.ipp>
#include <eikonal/graph/detail/definitions/graph_from_neighbors.ipp>
#include <eikonal/graph/detail/definitions/image_graph.ipp>
#include <eikonal/graph/detail/definitions/knn_graph.ipp>
#include <eikonal/graph/detail/definitions/sparse.ipp>
#include <eikonal/graph/detail/definitions/surface_graph.ipp>

namespace eikonal {

#define EIKONAL_INSTANTIATE(Scalar)                                                             \
  template decltype(detail::choose_epsilon<Scalar>) detail::choose_epsilon<Scalar>;             \
  template decltype(detail::build_geodesic_graph<Scalar>) detail::build_geodesic_graph<Scalar>; \
  template decltype(detail::build_image_graph<Scalar>) detail::build_image_graph<Scalar>;       \
  template decltype(detail::build_knn_graph<Scalar>) detail::build_knn_graph<Scalar>;           \
  template decltype(detail::build_neighbor_graph<Scalar>) detail::build_neighbor_graph<Scalar>; \
  template decltype(detail::build_surface_graph<Scalar>) detail::build_surface_graph<Scalar>;   \
  template decltype(detail::graph_from_sparse<Scalar>) detail::graph_from_sparse<Scalar>;       \
  template Graph<Scalar> detail::build_epsilon_graph(Matrix<Scalar>, const Reach<Scalar>&,      \
                                                     const KernelWeights<Scalar>&, double,      \
                                                     const EpsilonGraphOptions&)

EIKONAL_INSTANTIATE(float);
EIKONAL_INSTANTIATE(double);

}  // namespace eikonal
