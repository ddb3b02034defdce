#pragma once

#include <Eigen/Core>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace benchmark {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A peer's answer, and the time it took.
struct Timed {
  VectorXd values;
  double seconds = 0;
};

struct Case {
  std::string name;
  std::function<void()> run;
};

std::vector<Case> busy_cases();
std::vector<Case> graph_cases();
std::vector<Case> grid_cases();
std::vector<Case> learning_cases();
std::vector<Case> mesh_cases();
std::vector<Case> reading_cases();
std::vector<Case> use_cases();

/// A file in the folder that the environment variable EIKONAL_TEST_DATA names, if it is set.
inline std::optional<std::string> data_file(const std::string& name) {
  if (const char* folder = std::getenv("EIKONAL_TEST_DATA")) {
    return std::string(folder) + "/" + name;
  }
  std::printf("skipped: %s needs EIKONAL_TEST_DATA\n", name.c_str());
  return std::nullopt;
}

/// Seconds for one call: the least of up to five, stopping once they add up to four seconds.
/// The library and its peers are all timed by this rule.
template <class Action>
double seconds(const Action& action) {
  double least = HUGE_VAL;
  double total = 0;
  for (int repeat = 0; repeat < 5 && total < 4; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    action();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    least = std::min(least, taken.count());
    total += taken.count();
  }
  return least;
}

/// Ends the benchmark unless the answers are equal to a relative `tolerance`.
inline void require_agreement(const VectorXd& ours, const VectorXd& theirs, double tolerance) {
  const double scale = theirs.array().isFinite().select(theirs.cwiseAbs(), 0).maxCoeff();
  if (ours.size() != theirs.size() ||
      !(ours.array() == theirs.array() || (ours - theirs).array().abs() <= tolerance * scale)
           .all()) {
    throw std::runtime_error("the answers differ by " +
                             std::to_string((ours - theirs).cwiseAbs().maxCoeff()));
  }
}

inline void report(const std::string& what, double ours, const std::string& peer, double theirs) {
  std::printf("%-52s %9.4f s   %-22s %9.4f s   %6.2fx\n", what.c_str(), ours, peer.c_str(), theirs,
              theirs / ours);
  static_cast<void>(std::fflush(stdout));
}

}  // namespace benchmark
