#pragma once

#include <eikonal/io/detail/formats/matrix_market.hpp>

#include <utility>

namespace eikonal {

EIKONAL_INLINE Eigen::SparseMatrix<double> read_matrix_market(InputFile file) {
  return detail::parse_matrix_market(std::move(file.bytes), file.name);
}

}  // namespace eikonal
