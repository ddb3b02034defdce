// Distances on a cloud that no rank holds whole. Needs the CMake option EIKONAL_WITH_MPI.
//   mpirun -n 4 distributed [POINTS.npy EPSILON]
// Each rank reads its own rows, or samples its share of a disk. The distances from the first point
// go to one file, distributed.npy.

#include <eikonal/io.hpp>
#include <eikonal/mpi.hpp>
#include <eikonal/sampling/sample_graph.hpp>

#include "support/guarded.hpp"

#include <filesystem>
#include <iostream>

namespace ek = eikonal;

namespace {

/// Writes the values of all ranks, in the order of the ranks, as one NPY array.
void write_together(const char* path, const Eigen::VectorXd& values, int rank) {
  const std::int64_t own = values.size();
  std::int64_t end = 0;
  std::int64_t total = 0;
  MPI_Scan(&own, &end, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
  MPI_Allreduce(&own, &total, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
  // The format's mark and version, the length of the rest of the header, and that rest.
  std::string header("\x93NUMPY\x01\x00\x76\x00", 10);
  header += "{'descr': '<f8', 'fortran_order': False, 'shape': (" + std::to_string(total) + ",), }";
  header.resize(127, ' ');
  header += '\n';

  MPI_File file = MPI_FILE_NULL;
  MPI_File_set_errhandler(MPI_FILE_NULL, MPI_ERRORS_ARE_FATAL);
  MPI_File_open(MPI_COMM_WORLD, path, MPI_MODE_CREATE | MPI_MODE_WRONLY, MPI_INFO_NULL, &file);
  MPI_File_set_size(file, std::ssize(header) + (8 * total));
  MPI_File_write_at(file, 0, header.data(), rank == 0 ? static_cast<int>(header.size()) : 0,
                    MPI_CHAR, MPI_STATUS_IGNORE);
  MPI_File_write_at_all(file, std::ssize(header) + (8 * (end - own)), values.data(),
                        static_cast<int>(own), MPI_DOUBLE, MPI_STATUS_IGNORE);
  MPI_File_close(&file);
}

void run(const examples::Arguments& arguments) {
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (arguments.size() == 1) {
    throw ek::InvalidArgument("give epsilon after the file");
  }
  const ek::Ball<double> disk{Eigen::Vector2d::Zero(), 1};
  const double epsilon = arguments.empty() ? 0.01 : std::stod(arguments[1]);
  const auto points = arguments.empty()
                          ? ek::sample_graph(disk, 300'000 / ranks, ek::Tent{},
                                             {.seed = static_cast<std::uint64_t>(rank)})
                                .points
                          : ek::read_npy_slice(arguments[0], rank, ranks);

  const auto graph = ek::mpi::epsilon_graph(MPI_COMM_WORLD, points, epsilon);
  ek::Problem<double> problem;
  if (rank == 0) {
    problem.boundary = {0};
  }
  write_together("distributed.npy", ek::solve_stationary(graph, problem).values, rank);
  if (const auto facts = graph.statistics(); rank == 0) {
    std::cout << "Rank 0 owns " << facts.owned_points << " points and copies " << facts.halo_points
              << "; the solve took " << facts.exchanges << " exchanges\nWrote "
              << std::filesystem::absolute("distributed.npy").string() << '\n';
  }
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  if (examples::guarded(argc, argv, run) != 0) {
    MPI_Abort(MPI_COMM_WORLD, 1);  // Reading a file may fail on one rank alone.
  }
  return MPI_Finalize();
}
