#include "support/common.hpp"

// The sanitizers reserve terabytes of addresses, so no cap on those works under them.
#if defined(__linux__) && !defined(EIKONAL_SANITIZED)

#include <sys/resource.h>

#include <fstream>

namespace testing {

TEST_CASE("Under a memory cap, stated limits refuse and all else throws bad_alloc") {
  const MatrixXd points = Random(1).matrix(30'000, 2);
  Stored<double>::build(points, 0.01);  // Starts the threads, whose stacks count too.
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  rlimit before{};
  getrlimit(RLIMIT_AS, &before);
  const rlimit capped{(pages * 4096) + (rlim_t{256} << 20U), before.rlim_max};
  setrlimit(RLIMIT_AS, &capped);

  CHECK_THROWS_AS(Stored<double>::build(points.replicate(4, 1), 2), ek::InvalidArgument);
  CHECK_THROWS_AS(ek::solve_stationary(ek::Grid<double>{.shape = {1 << 16, 1 << 16}}, {}),
                  ek::InvalidArgument);
  CHECK_THROWS_AS(ek::knn_graph(points, 29'000), ek::InvalidArgument);
  CHECK_THROWS_AS(Stored<double>::build(points, 0.3), std::bad_alloc);
  CHECK_THROWS_AS(ek::knn_graph(points, 1000), std::bad_alloc);
  CHECK_THROWS_AS(ek::solve_stationary(ek::Grid<double>{.shape = {1 << 14, 1 << 14}}, {}),
                  std::bad_alloc);
  setrlimit(RLIMIT_AS, &before);
}

}  // namespace testing

#endif
