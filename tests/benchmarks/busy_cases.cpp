// The default threads against one, while other processes keep every core busy.

#include "benchmarks/harness.hpp"
#include "benchmarks/scene.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <thread>

namespace ek = eikonal;

namespace benchmark {
namespace {

/// A spinning process for each core, for as long as it lives.
class Load {
 public:
  Load() {
    const pid_t parent = getpid();
    for (unsigned core = 0; core < std::thread::hardware_concurrency(); ++core) {
      const pid_t child = fork();
      while (child == 0 && getppid() == parent) {
      }
      if (child == 0) {
        _exit(0);
      }
      if (child < 0) {
        throw std::runtime_error("cannot start a process");
      }
      children_.push_back(child);
    }
  }
  Load(const Load&) = delete;
  Load& operator=(const Load&) = delete;
  ~Load() {
    for (const pid_t child : children_) {
      kill(child, SIGKILL);
      waitpid(child, nullptr, 0);
    }
  }

 private:
  std::vector<pid_t> children_;
};

/// Mean times, since the least would be that of a lucky call. The two take turns.
void compare_when_busy(const std::string& what, const std::function<void(int threads)>& solve) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds turn(250);
  const Load load;
  std::array<double, 2> total{};
  std::array<int, 2> calls{};
  for (std::size_t round = 0; round < 6; ++round) {
    const auto start = Clock::now();
    for (; Clock::now() < start + turn; ++calls.at(round % 2)) {
      solve(static_cast<int>(round % 2));
    }
    total.at(round % 2) += std::chrono::duration<double>(Clock::now() - start).count();
  }
  report("busy, " + what, total[0] / calls[0], "one thread", total[1] / calls[1]);
}

void busy_grids() {
  for (const Index side : {201, 1001}) {
    const ek::Grid<double> grid{{side, side}};
    ek::Problem<double> problem{
        .boundary = {grid.size() / 2}, .potential = grid.sample([&](const VectorXd& x) {
          return 1 + (0.5 * (9 * x.array() / static_cast<double>(side)).sin().prod());
        })};
    const auto compare = [&](const char* what, ek::Order order) {
      compare_when_busy(ek::detail::concat(side, "^2, ", what), [&](int threads) {
        ek::solve_stationary(grid, problem, {.order = order, .threads = threads});
      });
    };
    compare("first order", ek::Order::first);
    compare("high order", ek::Order::high);
    compare_when_busy(ek::detail::concat(side, "^2, evolve"), [&](int threads) {
      ek::evolve(grid, problem, {.final_time = 10, .threads = threads});
    });
    problem.metric = ek::directional_metric({0.8, 0.48}, 5, 1);
    compare("a metric", ek::Order::first);
  }
}

void busy_points() {
  const Scene scene(100'000, 32);
  const auto graph = scene.graph();
  const auto cloud = scene.cloud();
  compare_when_busy("graph build", [&](int threads) {
    ek::epsilon_graph(scene.points, scene.epsilon, ek::Tent{}, {.threads = threads});
  });
  for (const auto& [name, order] :
       {std::pair("first", ek::Order::first), std::pair("high", ek::Order::high)}) {
    const ek::StationaryOptions usual{.order = order};
    compare_when_busy(ek::detail::concat("graph, ", name, " order"), [&](int threads) {
      ek::StationaryOptions options = usual;
      options.threads = threads;
      ek::solve_stationary(graph, scene.problem, options);
    });
  }
  compare_when_busy("graph run", [&](int threads) {
    ek::evolve(graph, scene.problem, {.final_time = 0.1, .threads = threads});
  });
  compare_when_busy("cloud run", [&](int threads) {
    ek::evolve(cloud, scene.problem, {.final_time = 0.05, .threads = threads});
  });
  compare_when_busy("cloud, stationary", [&](int threads) {
    ek::solve_stationary(cloud, scene.problem, {.threads = threads});
  });
}

}  // namespace

std::vector<Case> busy_cases() {
  return {{"busy-grids", busy_grids}, {"busy-points", busy_points}};
}

}  // namespace benchmark
