#pragma once

#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/detail/text/parsed_table.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace eikonal {

EIKONAL_INLINE Table::Table(std::string bytes, std::string name, const TableOptions& options)
    : text_(std::make_shared<const detail::ParsedTable>(std::move(bytes), std::move(name),
                                                        options)) {}

EIKONAL_INLINE const std::string& Table::name() const { return text_->name(); }

EIKONAL_INLINE Index Table::rows() const { return text_->rows(); }

EIKONAL_INLINE Index Table::columns() const { return text_->columns(); }

EIKONAL_INLINE const std::vector<std::string>& Table::names() const { return text_->names(); }

EIKONAL_INLINE const std::vector<std::string>& Table::skipped_lines() const {
  return text_->skipped_lines();
}

EIKONAL_INLINE bool Table::is_numeric(const Column& column) const {
  return text_->is_numeric(find(column));
}

EIKONAL_INLINE bool Table::is_bookkeeping(const Column& column) const {
  const auto k = static_cast<std::size_t>(find(column));
  return !names().empty() && detail::is_bookkeeping(names()[k]);
}

EIKONAL_INLINE Eigen::VectorXd Table::numbers(const Column& column) const {
  return text_->numbers(find(column));
}

EIKONAL_INLINE std::vector<std::string> Table::cells(Index row) const {
  detail::require_node("row", row, rows());
  return text_->cells(row);
}

}  // namespace eikonal
