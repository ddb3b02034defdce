// A libFuzzer target for every parser. The environment variable EIKONAL_FUZZ_NAME is the name that
// the bytes are read under, which chooses the parser. Only FileError may come out.

#include <eikonal/io.hpp>

#include "cli/text.hpp"
#include "support/image.hpp"

#include <algorithm>
#include <cstdlib>

namespace {

void require_of_parser(bool holds) {
  if (!holds) {
    std::abort();
  }
}

void parse_table(const eikonal::InputFile& file) {
  const eikonal::Table table = eikonal::read_table(file);
  const std::vector<eikonal::Index> donors(static_cast<std::size_t>(table.rows()), 0);
  require_of_parser(!eikonal::fill_cells(file, table.columns() - 1, donors).empty());
  try {
    const auto raster = eikonal::read_grid_table(table);
    require_of_parser(!raster || std::ranges::max(raster->nodes) < raster->values.size());
  } catch (const eikonal::InvalidArgument&) {
    return;
  }
}

void check_cells(const eikonal::Geometry& geometry) {
  const Eigen::Index points = geometry.points.rows();
  eikonal::detail::validate(geometry.faces, points);
  eikonal::detail::validate(geometry.lines, points);
  eikonal::detail::validate(geometry.tetrahedra, points);
  for (const auto& [name, values] : geometry.point_data) {
    require_of_parser(values.rows() == points);
  }
  for (const auto& [name, values] : geometry.cell_data) {
    require_of_parser(values.rows() ==
                      geometry.tetrahedra.rows() + geometry.faces.size() + geometry.lines.size());
  }
}

void parse(const eikonal::InputFile& file) {
  const std::string extension = cli::extension_of(file.name);
  if (cli::is_among(extension, ".mtx .gr .edges")) {
    eikonal::read_network(file);
  } else if (extension == ".asc") {
    const eikonal::Raster raster = eikonal::read_esri_ascii(file);
    require_of_parser(raster.grid.size() == raster.values.size());
  } else if (cli::is_among(extension, ".png .jpg")) {
    pictures::read_image(file);
  } else if (extension == ".tsv") {
    parse_table(file);
  } else {
    const auto geometry = eikonal::read_geometry(file);
    check_cells(geometry);
    require_of_parser(geometry.points.allFinite());
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const char* const chosen = std::getenv("EIKONAL_FUZZ_NAME");
  try {
    parse({{data, size}, chosen != nullptr ? chosen : "any"});
  } catch (const eikonal::FileError&) {
    return 0;
  }
  return 0;
}
