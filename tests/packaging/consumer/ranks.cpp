// Links only if the component brings both MPI and Zoltan.

#include <eikonal/mpi.hpp>

eikonal::Index owned_points(MPI_Comm ranks, const Eigen::MatrixXd& points) {
  return eikonal::mpi::epsilon_graph(ranks, points, 1).statistics().owned_points;
}
