#include "distance.hpp"

#include <cmath>

int main() {
  // A kernel and an expression that no compiled library has seen.
  const eikonal::CustomKernel tent([](double t) { return 1 - t; }, 1);
  const auto graph = eikonal::epsilon_graph(Eigen::Vector4d(0, 2, 4, 6) / 2, 2, tent);
  return std::abs(distance_to_last(graph) - 3) < 1e-6 ? 0 : 1;
}
