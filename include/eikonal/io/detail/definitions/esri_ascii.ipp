#pragma once

#include <eikonal/io/detail/formats/esri_header.hpp>
#include <eikonal/io/detail/text/encoding.hpp>

#include <algorithm>
#include <string>
#include <utility>

namespace eikonal {

EIKONAL_INLINE Raster read_esri_ascii(InputFile file) {
  const std::string text = detail::decode_text(std::move(file.bytes), file.name);
  detail::WordReader reader(text, file.name, '#');
  const detail::EsriHeader header(reader);
  const Index count = header.rows * header.columns;
  if (count > std::min(detail::max_nodes, std::ssize(text) / 2)) {
    reader.fail("the header claims ", count, " cells, but the file has ", text.size(), " bytes");
  }
  Raster raster{
      {{header.rows, header.columns}, {header.dy, header.dx}, {header.south, header.west}},
      Vector<double>(count)};
  for (Index i = 0; i < count; ++i) {
    if (!reader.has_word()) {
      reader.require_line(i, count, "cells");
    }
    const double value = reader.number("a cell");
    const Index row = header.rows - 1 - (i / header.columns);
    raster.values[(row * header.columns) + (i % header.columns)] =
        header.is_no_data(value) ? NAN : value;
  }
  reader.require_line_end("the header has cells");
  reader.require_end();
  return raster;
}

}  // namespace eikonal
