// On two ranks, times a forward run. On more, counts what a run sends and holds.

#include <eikonal/mpi.hpp>

#include "benchmarks/harness.hpp"
#include "benchmarks/memory.hpp"
#include "benchmarks/scene.hpp"

#include <thread>

namespace ek = eikonal;

namespace benchmark {
namespace {

int rank_in(MPI_Comm ranks) {
  int rank = 0;
  MPI_Comm_rank(ranks, &rank);
  return rank;
}

/// Calls `action(communicator)` on the first `count` ranks, while the others sleep.
template <class Action>
void on_first(int count, const Action& action) {
  MPI_Comm ranks = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank_in(MPI_COMM_WORLD) < count ? 0 : MPI_UNDEFINED, 0, &ranks);
  if (ranks != MPI_COMM_NULL) {
    action(ranks);
    MPI_Comm_free(&ranks);
  }
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0;) {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

/// One of `count` equal slices of the same n points, with 32 neighbors.
Scene<> slice_of(Index n, int count, int rank) {
  testing::Random random(1);
  MatrixXd points;
  for (int part = 0; part <= rank; ++part) {
    points = random.matrix(2, n / count).transpose();
  }
  return {points, std::sqrt(32 / (std::numbers::pi * static_cast<double>(n)))};
}

void time_runs() {
  const Index n = 2'000'000;
  const ek::EvolveOptions<double> options{.final_time = 0.2, .threads = 1};
  const auto time = [&](const auto& graph, const Scene<>& scene, VectorXd& values) {
    const double start = MPI_Wtime();
    values = ek::evolve(graph, scene.problem, options).values;
    return MPI_Wtime() - start;
  };
  VectorXd expected;
  std::array<double, 3> times{};
  on_first(1, [&](MPI_Comm /*ranks*/) {
    const Scene scene = slice_of(n, 1, 0);
    times[0] = time(scene.graph(), scene, expected);
  });
  for (const int count : {1, 2}) {
    on_first(count, [&](MPI_Comm ranks) {
      const Scene scene = slice_of(n, count, rank_in(ranks));
      VectorXd values;
      times.at(static_cast<std::size_t>(count)) = time(
          ek::mpi::epsilon_graph(ranks, scene.points, scene.epsilon, ek::Tent{}, {.threads = 1}),
          scene, values);
      if (rank_in(ranks) == 0) {
        require_agreement(values, expected.head(values.size()), 1e-12);
      }
    });
  }
  if (rank_in(MPI_COMM_WORLD) == 0) {
    report("forward run, n = 2000000, one rank", times[1], "serial, one thread", times[0]);
    report("forward run, n = 2000000, two ranks", times[2], "one rank", times[1]);
  }
}

void count_traffic(MPI_Comm ranks, int count) {
  Scene scene = slice_of(1'000'000, count, rank_in(ranks));
  std::array<double, 6> facts{};
  facts[5] = peak_bytes([&] {
    const auto graph =
        ek::mpi::epsilon_graph(ranks, scene.points, scene.epsilon, ek::Tent{}, {.threads = 1});
    const double dt = 10 * graph.stability_limit();
    ek::evolve(graph, scene.problem,
               {.final_time = 4 * dt,
                .time_step = dt,
                .scheme = ek::Scheme::backward_euler,
                .threads = 1});
    const Index backward = graph.statistics().exchanges;
    scene.problem.boundary.resize(rank_in(ranks) == 0 ? 1 : 0);
    ek::solve_stationary(graph, scene.problem, {.threads = 1});
    const auto own = graph.statistics();
    Eigen::Array<double, 5, 1>::Map(facts.data()) =
        Eigen::Array<Index, 5, 1>(own.owned_points, own.halo_points, own.neighbor_ranks, backward,
                                  own.exchanges - backward)
            .cast<double>();
  });
  MPI_Allreduce(MPI_IN_PLACE, facts.data(), 6, MPI_DOUBLE, MPI_MAX, ranks);
  if (rank_in(ranks) == 0) {
    std::printf(
        "%2d ranks, the most on any: %.0f points, %.0f in the halo, %.0f messages; %.1f rounds a "
        "backward step, %.0f from one source; %.0f MB\n",
        count, facts[0], facts[1], facts[2], facts[3] / 4, facts[4], facts[5] / 1e6);
  }
}

}  // namespace
}  // namespace benchmark

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  if (size == 2) {
    benchmark::time_runs();
  }
  for (int count = 1; size > 2 && count <= size; count *= 2) {
    benchmark::on_first(count, [&](MPI_Comm ranks) { benchmark::count_traffic(ranks, count); });
  }
  return MPI_Finalize();
}
