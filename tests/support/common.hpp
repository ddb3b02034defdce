#pragma once

#include <eikonal/eikonal.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace ek = eikonal;

namespace testing {

using Eigen::MatrixXd;
using Eigen::VectorXd;

inline constexpr double inf = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// What counts as equal to rounding, for values of order 1 after many operations.
template <class Scalar>
inline constexpr double rounding = std::same_as<Scalar, float> ? 2e-4 : 1e-12;

inline VectorXd numbers(std::initializer_list<double> values) {
  return VectorXd::Map(values.begin(), static_cast<Index>(values.size()));
}

/// The largest difference, relative where values pass 1. It is +∞ for a NaN, for an infinity on
/// one side only, and for sizes that differ.
inline double difference(const MatrixXd& a, const MatrixXd& b) {
  if (a.rows() != b.rows() || a.cols() != b.cols()) {
    return inf;
  }
  double largest = 0;
  for (Index i = 0; i < a.size(); ++i) {
    const double gap = a(i) == b(i) ? 0 : std::abs(a(i) - b(i)) / std::max(1.0, std::abs(b(i)));
    largest = std::max(largest, std::isnan(gap) ? inf : gap);
  }
  return largest;
}

inline double difference(const Eigen::VectorXf& a, const MatrixXd& b) {
  return difference(MatrixXd(a.cast<double>()), b);
}

inline double difference(const VectorXd& a, const MatrixXd& b) {
  return difference(MatrixXd(a), b);
}

template <class Action>
void check_refused(const Action& action, std::initializer_list<std::string_view> parts) {
  check_throws<ek::InvalidArgument>(action, parts);
}

inline VectorXd distances_on(const ek::Graph<double>& graph, Index source = 0) {
  return ek::solve_stationary(graph, {.boundary = {source}}).values;
}

/// Builds the non-local domain with stored edges.
template <class Value>
struct Stored {
  using Scalar = Value;

  template <class Profile = ek::Tent>
  static auto build(const MatrixXd& points, double epsilon, const Profile& kernel = {},
                    int threads = 0) {
    return ek::epsilon_graph(ek::Matrix<Scalar>(points.cast<Scalar>()), epsilon, kernel,
                             {.threads = threads});
  }
};

/// Builds the non-local domain that stores none.
template <class Value>
struct MatrixFree {
  using Scalar = Value;

  template <class Profile = ek::Tent>
  static auto build(const MatrixXd& points, double epsilon, const Profile& kernel = {},
                    int threads = 0) {
    return ek::kernel_cloud(ek::Matrix<Scalar>(points.cast<Scalar>()), epsilon, kernel,
                            {.threads = threads});
  }
};

/// The builders of every non-local domain, for a `TEMPLATE_TEST_CASE`.
#define DOUBLE_DOMAINS Stored<double>, MatrixFree<double>
#define ALL_DOMAINS DOUBLE_DOMAINS, Stored<float>, MatrixFree<float>

}  // namespace testing
