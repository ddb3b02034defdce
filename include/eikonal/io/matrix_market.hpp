#pragma once

#include <eikonal/graph/sparse.hpp>
#include <eikonal/io/input_file.hpp>
#include <eikonal/io/output_file.hpp>

#include <Eigen/SparseCore>

#include <filesystem>
#include <string>
#include <utility>

namespace eikonal {

/// Reads a real, integer or pattern matrix, general or symmetric. Stored zeros stay, and repeated
/// entries add up, as in SciPy. Throws `FileError`.
/// @usual{file}
EIKONAL_INLINE Eigen::SparseMatrix<double> read_matrix_market(InputFile file);

/// Reads a Matrix Market file from a path.
/// @usual{path}
inline Eigen::SparseMatrix<double> read_matrix_market(const std::filesystem::path& path) {
  return read_matrix_market(read_file(path));
}

/// Writes every stored entry exactly. The file appears whole or not at all. Throws `FileError`.
/// @usual{path}
/// @param matrix Any sparse matrix. It is written as real and general.
template <RealSparseMatrix Sparse>
void write_matrix_market(const std::filesystem::path& path, const Sparse& matrix) {
  const detail::SparseRows<typename Sparse::Scalar> rows = matrix;
  std::string text = detail::concat("%%MatrixMarket matrix coordinate real general\n", rows.rows(),
                                    " ", rows.cols(), " ", rows.nonZeros(), "\n");
  for (Index row = 0; row < rows.rows(); ++row) {
    for (typename decltype(rows)::InnerIterator it(rows, row); it; ++it) {
      text += detail::concat(row + 1, " ", it.col() + 1, " ", double{it.value()}, "\n");
    }
  }
  detail::write_bytes(path, text);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/io/detail/definitions/matrix_market.ipp>
#endif
