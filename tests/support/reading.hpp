#pragma once

#include <eikonal/io.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"

namespace testing {

inline eikonal::Geometry read_text(std::string_view name, std::string_view bytes,
                                   const eikonal::GeometryOptions& options = {}) {
  return eikonal::read_geometry(Scratch().file(name, bytes), options);
}

inline void check_unreadable(std::string_view name, std::string_view bytes,
                             std::initializer_list<std::string_view> parts) {
  CAPTURE(std::string(bytes));
  check_throws<eikonal::FileError>(
      [&] {
        if (name.ends_with(".mtx")) {
          eikonal::read_matrix_market(Scratch().file(name, bytes));
        } else if (name.ends_with(".gr") || name.ends_with(".edges")) {
          eikonal::read_network(Scratch().file(name, bytes));
        } else if (name.ends_with(".asc")) {
          eikonal::read_esri_ascii(Scratch().file(name, bytes));
        } else {
          read_text(name, bytes);
        }
      },
      parts);
}

}  // namespace testing
