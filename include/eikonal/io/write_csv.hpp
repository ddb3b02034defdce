#pragma once

#include <eikonal/core/detail/quoting.hpp>
#include <eikonal/io/output_file.hpp>

#include <filesystem>
#include <ostream>
#include <string>
#include <vector>

namespace eikonal {
namespace detail {

inline std::string csv_bytes(const Matrix<double>& table, const std::vector<std::string>& names) {
  if (!names.empty() && std::ssize(names) != table.cols()) {
    refuse("there are ", names.size(), " names for ", table.cols(), " columns");
  }
  std::string text;
  for (Index k = 0; k < table.cols(); ++k) {
    text += names.empty() ? concat("x", k) : csv_text(names[static_cast<std::size_t>(k)]);
    text += k + 1 < table.cols() ? ',' : '\n';
  }
  for (Index i = 0; i < table.size(); ++i) {
    const double value = table.data()[i];
    // 100000, not 1e+05.
    const bool is_count = std::abs(value) < 1e15 && value == std::floor(value);
    is_count ? append(text, static_cast<Index>(value)) : append(text, value);
    text += (i + 1) % table.cols() != 0 ? ',' : '\n';
  }
  return text;
}

}  // namespace detail

/// Writes a matrix as CSV, in digits that read back exactly.
///
/// A name that a spreadsheet would run as a formula gets an apostrophe. The file appears whole or
/// not at all. Throws `FileError`, and `InvalidArgument` unless there is one name a column.
/// @usual{path}
/// @param table,names The rows, and the header above them, which by default is x0, x1, and so on.
template <RealMatrix Values>
void write_csv(const std::filesystem::path& path, const Values& table,
               const std::vector<std::string>& names = {}) {
  detail::write_bytes(path, detail::csv_bytes(table.template cast<double>(), names));
}

/// Writes a matrix as CSV to a stream.
/// @param stream Its state tells afterward whether the text was written.
/// @param table,names The rows, and the header above them, which by default is x0, x1, and so on.
template <RealMatrix Values>
void write_csv(std::ostream& stream, const Values& table,
               const std::vector<std::string>& names = {}) {
  stream << detail::csv_bytes(table.template cast<double>(), names);
}

}  // namespace eikonal
