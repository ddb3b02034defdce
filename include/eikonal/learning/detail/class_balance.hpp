#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// Adds an offset to each column of `costs`, one row a node and one column a class, so that the
/// classes are cheapest for about `sizes` nodes each. Some costs may be +∞.
///
/// Each class in turn takes the offset that gives it exactly its size, with the others held fixed:
/// coordinate ascent on the dual of the transport problem.
template <Real Scalar>
void balance_classes(Matrix<Scalar>& costs, const Vector<Scalar>& sizes) {
  Buffer<double> margins;
  for (int sweep = 0; sweep < 24; ++sweep) {
    double misfit = 0;
    for (Index k = 0; k < costs.cols(); ++k) {
      double held = 0;
      double certain = 0;
      margins.clear();
      for (auto row : costs.rowwise()) {
        const auto own = std::exchange(row[k], infinity<double>);
        const double margin = own - row.minCoeff();
        row[k] = own;
        held += margin < 0 ? 1 : 0;
        certain += margin == -infinity<double> ? 1 : 0;
        if (std::isfinite(margin)) {
          margins.push_back(margin);
        }
      }
      misfit += std::abs(held - sizes[k]);
      if (margins.size() >= 2) {
        const Index rank =
            std::clamp<Index>(std::llround(sizes[k] - certain), 1, margins.size() - 1);
        std::nth_element(margins.begin(), margins.begin() + rank, margins.end());
        costs.col(k).array() -=
            (margins[rank] + *std::max_element(margins.begin(), margins.begin() + rank)) / 2;
      }
    }
    if (misfit <= static_cast<double>(costs.cols()) + (0.004 * sizes.sum())) {
      return;
    }
  }
}

}  // namespace eikonal::detail
