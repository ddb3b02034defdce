#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>

#include <Eigen/SparseCore>

#include <algorithm>
#include <limits>

namespace eikonal::detail {

/// Adds up the entries for each node, and leaves them in order.
inline void merge(Buffer<Partial>& row) {
  std::sort(row.begin(), row.end(),
            [](const Partial& a, const Partial& b) { return a.node < b.node; });
  Index kept = 0;
  for (const Partial entry : row) {
    if (kept > 0 && row[kept - 1].node == entry.node) {
      row[kept - 1].rate += entry.rate;
    } else {
      row[kept++] = entry;
    }
  }
  row.resize(kept);
}

/// Makes the rows of a matrix in parallel. Each thread calls `make_filler()` once, and then calls
/// the result as `fill(row, entries)`.
template <Real Scalar, class MakeFiller>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> sparse_rows(Index rows, Index columns, int threads,
                                                         const MakeFiller& make_filler) {
  Buffer<Buffer<Partial>> entries(rows);
  parallel_for_with(rows, 1, threads, [&] {
    return [&, fill = make_filler()](Index row) mutable {
      fill(row, entries[row]);
      merge(entries[row]);
    };
  });
  Index count = 0;
  for (const Buffer<Partial>& row : entries) {
    count += row.size();
  }
  if (count > std::numeric_limits<int>::max()) {
    refuse("the rows have ", count, " entries, too many for one matrix; take fewer receivers");
  }
  Eigen::SparseMatrix<Scalar, Eigen::RowMajor> matrix(rows, columns);
  matrix.reserve(count);
  for (Index row = 0; row < rows; ++row) {
    matrix.startVec(row);
    for (const auto [node, rate] : entries[row]) {
      if (rate != 0) {
        matrix.insertBack(row, node) = static_cast<Scalar>(rate);
      }
    }
  }
  matrix.finalize();
  return matrix;
}

}  // namespace eikonal::detail
