#pragma once

#include <eikonal/io/detail/formats/foreign.hpp>
#include <eikonal/io/input_file.hpp>

#include <string_view>

namespace eikonal::detail {

/// Refuses a file of another format, which holds no such `thing`.
inline void require_table(const InputFile& file, std::string_view thing) {
  refuse_foreign(file.bytes, file.name);
  if (const FileFormat format = file.format();
      format != FileFormat::table && format != FileFormat::edge_list) {
    fail_file(file.name, "this is ", file.description(), ", which holds no ", thing);
  }
}

}  // namespace eikonal::detail
