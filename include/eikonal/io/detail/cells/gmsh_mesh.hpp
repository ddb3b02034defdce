#pragma once

#include <eikonal/io/detail/cells/cell_mesh.hpp>
#include <eikonal/io/detail/cells/gmsh_entities.hpp>
#include <eikonal/io/detail/cells/gmsh_tags.hpp>

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <vector>

namespace eikonal::detail {

/// The sections $Nodes and $Elements of a Gmsh file: lists in version 2, and blocks in version 4.1.
class GmshMesh {
 public:
  CellMesh mesh;
  GmshTags node_tags{"node"};
  GmshTags element_tags{"element"};

  /// Tags, and the counts of blocks, have the type `size`.
  GmshMesh(ValueReader& reader, NumberType size) : reader_(reader), size_(size) {}

  void read_node_list(bool is_parametric) {
    const Index count = list_length("the number of nodes", "nodes");
    for (Index k = 0; k < count; ++k) {
      node_tags.add(tag("the tag of a node"), mesh.points());
      read_position();
      if (is_parametric) {
        const Index dimension = read_dimension();
        GmshEntities::tag(reader_);
        skip_parameters(dimension < 3 ? dimension : 0);
      }
    }
  }

  void read_node_blocks() {
    read_blocks("nodes", [&](Index dimension, Index /*entity*/, Index parametric, Index count) {
      for (Index k = 0; k < count; ++k) {
        node_tags.add(tag("the tag of a node"), mesh.points() + k);
      }
      for (Index k = 0; k < count; ++k) {
        read_position();
        skip_parameters(parametric != 0 ? dimension : 0);
      }
    });
  }

  /// In a binary file, a run of elements shares one heading with their type and number of tags.
  void read_element_list() {
    const auto read_type = [&] { return reader_.integer(int32_type, "the type of an element"); };
    const auto read_tag_count = [&] { return reader_.integer(int32_type, "the number of tags"); };
    for (Index left = list_length("the number of elements", "elements"); left > 0;) {
      if (reader_.is_binary()) {
        const Index type = read_type();
        const Index run = reader_.integer(int32_type, "the length of a run of elements", 0, left);
        const Index tags = read_tag_count();
        for (Index k = 0; k < run; ++k) {
          read_listed_element(tag("the tag of an element"), type, tags);
        }
        left -= run;
      } else {
        const Index element = tag("the tag of an element");
        const Index type = read_type();
        read_listed_element(element, type, read_tag_count());
        --left;
      }
    }
  }

  void read_element_blocks(const GmshEntities& entities) {
    read_blocks("elements", [&](Index dimension, Index entity, Index type, Index count) {
      const GmshRegion region = entities.region(dimension, entity);
      for (Index k = 0; k < count; ++k) {
        const Index element = tag("the tag of an element");
        add_element(element, read_nodes_of(element, type), region);
      }
    });
  }

  /// Gives the cells their arrays `physical` and `elementary`.
  void add_regions() {
    if (regions_.empty()) {
      return;
    }
    for (const auto& [name, field] :
         {std::pair("physical", &GmshRegion::physical), {"elementary", &GmshRegion::elementary}}) {
      Matrix<double> column(mesh.cells(), 1);
      std::ranges::transform(regions_, column.data(), field);
      add_array(mesh.cell_data, name, std::move(column));
    }
    if (std::ranges::any_of(regions_, &GmshRegion::has_more_groups)) {
      mesh.passed_over.insert("all but the first physical group of an element");
    }
  }

 private:
  Index tag(std::string_view what) {
    return reader_.integer(size_, what, 0, largest_exact_integer);
  }

  Index read_dimension() { return reader_.integer(int32_type, "the dimension of an entity", 0, 3); }

  Index list_length(std::string_view what, std::string_view items) {
    const Index count = reader_.written_integer(what);
    reader_.end_heading();
    reader_.require_room(count, 1, items);
    return count;
  }

  /// Calls `read(dimension, entity, type, count)` after the heading of each block.
  template <class Read>
  void read_blocks(std::string_view items, const Read& read) {
    reader_.end_heading();
    const Index blocks = reader_.integer(size_, "the number of blocks");
    const Index claimed = reader_.integer(size_, concat("the number of ", items));
    reader_.number(size_, "the least tag");
    reader_.number(size_, "the greatest tag");
    reader_.require_room(claimed, 1, items);
    Index found = 0;
    for (Index block = 0; block < blocks; ++block) {
      const Index dimension = read_dimension();
      const Index entity = GmshEntities::tag(reader_);
      const Index type = reader_.integer(int32_type, "the type of a block");
      const Index count = reader_.integer(size_, "the length of a block");
      read(dimension, entity, type, count);
      found += count;
    }
    if (found != claimed) {
      reader_.fail("the header claims ", claimed, " ", items, ", but the blocks have ", found);
    }
  }

  void read_position() {
    for (int axis = 0; axis < 3; ++axis) {
      mesh.coordinates.push_back(reader_.number(double_type, "a coordinate"));
    }
  }

  void skip_parameters(Index count) {
    for (Index k = 0; k < count; ++k) {
      reader_.number(double_type, "a parameter of a node");
    }
  }

  CellShape read_nodes_of(Index element, Index type) {
    const CellKind kind = readable_kind(gmsh_kind(type), type, "element", element, reader_);
    nodes_.swap(previous_nodes_);
    nodes_.resize(static_cast<std::size_t>(kind.nodes));
    for (Index& node : nodes_) {
      node = node_tags.row(tag("a node of an element"), reader_);
    }
    return kind.shape;
  }

  void add_element(Index element, const CellShape& shape, const GmshRegion& region) {
    element_tags.add(element, mesh.cells());
    mesh.add_cell(shape, nodes_);
    regions_.push_back(region);
  }

  /// Version 2 lists an element again for each further physical group.
  void read_listed_element(Index element, Index type, Index tags) {
    GmshRegion region;
    for (Index k = 0; k < tags; ++k) {
      const auto value = static_cast<double>(GmshEntities::tag(reader_));
      if (k < 2) {
        (k == 0 ? region.physical : region.elementary) = value;
      }
    }
    const CellShape shape = read_nodes_of(element, type);
    if (std::exchange(previous_type_, type) == type && nodes_ == previous_nodes_ &&
        region.physical != regions_.back().physical) {
      element_tags.add(element, mesh.cells() - 1);
      regions_.back().has_more_groups = true;
    } else {
      add_element(element, shape, region);
    }
  }

  ValueReader& reader_;
  NumberType size_;
  std::vector<GmshRegion> regions_;
  std::vector<Index> nodes_;
  std::vector<Index> previous_nodes_;
  Index previous_type_ = 0;
};

}  // namespace eikonal::detail
