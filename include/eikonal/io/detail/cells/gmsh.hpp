#pragma once

#include <eikonal/io/detail/cells/gmsh_mesh.hpp>
#include <eikonal/io/detail/cells/gmsh_views.hpp>
#include <eikonal/io/detail/text/encoding.hpp>

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

// Gmsh's MSH format, versions 2 and 4.1: sections, each from $Name to $EndName.

namespace eikonal::detail {

/// What $MeshFormat says.
struct GmshFormat {
  bool has_blocks = false;
  /// The number type of tags and of the counts in blocks.
  NumberType size = int32_type;
};

inline void skip_gmsh_section(ValueReader& reader, std::string_view heading) {
  if (!reader.skip_past(concat("$End", heading.substr(1)))) {
    reader.fail("the section ", excerpt(heading), " has no end");
  }
}

/// Reads $MeshFormat, and makes the reader binary if it says so.
inline GmshFormat read_gmsh_format(ValueReader& reader) {
  if (!reader.skip_past("$MeshFormat")) {
    reader.fail("there is no section $MeshFormat; what is read is Gmsh's format 2.2 or 4.1");
  }
  const double version = reader.written_number("the version");
  if (std::floor(version) != 2 && version != 4.1) {
    reader.fail("the format is version ", version, "; save the mesh as version 2.2 or 4.1");
  }
  GmshFormat format{.has_blocks = version == 4.1};
  const bool is_binary = reader.written_integer("the file type", 0, 1) == 1;
  const Index bytes = reader.written_integer("the data size");
  if (is_binary) {
    if (bytes != 8 && (bytes != 4 || !format.has_blocks)) {
      reader.fail("the data size is ", bytes, "; it must be 8", format.has_blocks ? " or 4" : "");
    }
    format.size = format.has_blocks ? NumberType{'u', static_cast<std::size_t>(bytes)} : int32_type;
    reader.line();
    const char* const one = &reader.take_bytes(4, "the mark of the byte order").front();
    const std::endian order = *one == 1 ? std::endian::little : std::endian::big;
    if (load_bytes<std::int32_t>(one, order) != 1) {
      reader.fail("the mark of the byte order is not 1");
    }
    reader.set_binary(order);
  }
  reader.expect("$EndMeshFormat");
  return format;
}

class GmshFile {
 public:
  GmshFile(std::string_view bytes, std::string_view name)
      : reader_(bytes, name),
        format_(read_gmsh_format(reader_)),
        body_(reader_, format_.size),
        node_views_(body_.mesh.point_data, body_.node_tags, std::ssize(bytes)),
        element_views_(body_.mesh.cell_data, body_.element_tags, std::ssize(bytes)) {}

  CellMesh read() && {
    for (std::string_view heading = reader_.word(); !heading.empty(); heading = reader_.word()) {
      if (!heading.starts_with('$') || heading.starts_with("$End")) {
        reader_.fail("there is ", excerpt(heading), " where a section should start");
      }
      if (read_mesh_section(heading) || read_other_section(heading)) {
        reader_.expect(concat("$End", heading.substr(1)));
      } else {
        skip_gmsh_section(reader_, heading);
        body_.mesh.passed_over.insert("the section " + excerpt(heading));
      }
    }
    if (!has_elements_) {
      reader_.fail("the file ends with no section $Elements");
    }
    body_.add_regions();
    return std::move(body_.mesh);
  }

 private:
  /// Reads a section of nodes or elements. Returns false for any other heading.
  bool read_mesh_section(std::string_view heading) {
    const bool is_parametric = heading == "$ParametricNodes";
    if (heading != "$Nodes" && heading != "$Elements" && !is_parametric) {
      return false;
    }
    if (heading == "$Elements" ? !element_views_.empty() : !node_views_.empty()) {
      reader_.fail("the section ", heading, " must come before its data");
    }
    if (heading == "$Elements") {
      format_.has_blocks ? body_.read_element_blocks(entities_) : body_.read_element_list();
      has_elements_ = true;
    } else {
      format_.has_blocks ? body_.read_node_blocks() : body_.read_node_list(is_parametric);
    }
    return true;
  }

  bool read_other_section(std::string_view heading) {
    if (heading == "$NodeData") {
      node_views_.read(reader_, body_.mesh.points());
    } else if (heading == "$ElementData") {
      element_views_.read(reader_, body_.mesh.cells());
    } else if (format_.has_blocks &&
               (heading == "$Entities" || heading == "$PartitionedEntities")) {
      reader_.end_heading();
      entities_.read(reader_, format_.size, heading != "$Entities");
    } else {
      return false;
    }
    return true;
  }

  ValueReader reader_;
  GmshFormat format_;
  GmshEntities entities_;
  GmshMesh body_;
  GmshViews node_views_;
  GmshViews element_views_;
  bool has_elements_ = false;
};

inline Geometry parse_gmsh(std::string bytes, std::string_view name,
                           const GeometryOptions& options) {
  ValueReader start(bytes, name);
  const bool is_binary =
      start.skip_past("$MeshFormat") && !start.word().empty() && start.accept("1");
  const std::string contents =
      is_binary ? std::move(bytes) : decode_any_text(std::move(bytes), name);
  return GmshFile(contents, name).read().geometry(name, options);
}

}  // namespace eikonal::detail
