#include "distance.hpp"

#include <cmath>

int main() {
  const auto graph = eikonal::epsilon_graph(Eigen::Vector4d(0, 1, 2, 3), 2, eikonal::Tent{});
  return std::abs(distance_to_last(graph) - 3) < 1e-12 ? 0 : 1;
}
