#pragma once

#include <Eigen/Core>

#include <cstdint>
#include <numeric>
#include <random>
#include <vector>

namespace testing {

using Eigen::Index;

/// Random inputs that are the same on every standard library.
class Random {
 public:
  explicit Random(Index seed) : bits_(static_cast<std::uint64_t>(seed)) {}

  double uniform(double low = 0, double high = 1) {
    return low + ((high - low) * static_cast<double>(bits_() >> 11U) * 0x1p-53);
  }

  Index below(Index limit) { return static_cast<Index>(bits_() >> 1U) % limit; }

  Eigen::MatrixXd matrix(Index rows, Index columns, double low = 0, double high = 1) {
    Eigen::MatrixXd result(rows, columns);
    for (double& entry : result.reshaped()) {
      entry = uniform(low, high);
    }
    return result;
  }

  Eigen::VectorXd vector(Index size, double low = 0, double high = 1) {
    return matrix(size, 1, low, high);
  }

  std::vector<Index> permutation(Index size) {
    std::vector<Index> order(static_cast<std::size_t>(size));
    std::iota(order.begin(), order.end(), Index{0});
    for (Index i = size - 1; i > 0; --i) {
      std::iter_swap(order.begin() + i, order.begin() + below(i + 1));
    }
    return order;
  }

 private:
  std::mt19937_64 bits_;
};

}  // namespace testing
