#pragma once

#include <eikonal/io/detail/cells/value_reader.hpp>

#include <array>
#include <map>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// The part of the model that an element lies in.
struct GmshRegion {
  /// The tag of the element's first physical group, or 0.
  double physical = 0;
  double elementary = 0;
  bool has_more_groups = false;
};

/// The entities of Gmsh's version 4.1, which give their elements a region.
class GmshEntities {
 public:
  /// Reads $Entities or $PartitionedEntities. Counts have the type `size`.
  void read(ValueReader& reader, NumberType size, bool is_partitioned) {
    if (is_partitioned) {
      reader.integer(size, "the number of partitions");
      for (Index left = reader.integer(size, "the number of ghost entities"); left > 0; --left) {
        tag(reader);
        tag(reader);  // Its partition.
      }
    }
    std::array<Index, 4> counts{};
    for (Index& count : counts) {
      count = reader.integer(size, "the number of entities");
    }
    for (Index dimension = 0; const Index count : counts) {
      for (Index k = 0; k < count; ++k) {
        read_entity(reader, size, dimension, is_partitioned);
      }
      ++dimension;
    }
  }

  /// An entity that the file does not list has no physical group.
  [[nodiscard]] GmshRegion region(Index dimension, Index entity) const {
    const auto found = regions_.find({dimension, entity});
    return found == regions_.end() ? GmshRegion{0, static_cast<double>(entity)} : found->second;
  }

  static Index tag(ValueReader& reader) {
    return reader.integer(int32_type, "the tag of an entity or a group", -largest_exact_integer,
                          largest_exact_integer);
  }

 private:
  static std::vector<Index> tags(ValueReader& reader, NumberType size) {
    std::vector<Index> list;
    for (Index left = reader.integer(size, "the number of tags"); left > 0; --left) {
      list.push_back(tag(reader));
    }
    return list;
  }

  void read_entity(ValueReader& reader, NumberType size, Index dimension, bool is_partitioned) {
    const Index own = tag(reader);
    Index whole = own;
    if (is_partitioned) {
      reader.integer(int32_type, "the dimension of a parent entity", -1, 3);
      whole = tag(reader);
      tags(reader, size);  // Its partitions.
    }
    // Skips the bounding box unparsed: an empty entity's bounds overflow a double.
    for (int left = dimension == 0 ? 3 : 6; left > 0; --left) {
      reader.is_binary() ? reader.take_bytes(double_type.bytes, "a bound of an entity")
                         : reader.required_word("a bound of an entity");
    }
    const std::vector<Index> groups = tags(reader, size);
    if (dimension > 0) {
      tags(reader, size);  // Its boundary.
    }
    regions_[{dimension, own}] = {groups.empty() ? 0 : static_cast<double>(groups.front()),
                                  static_cast<double>(whole), groups.size() > 1};
  }

  /// By dimension and tag.
  std::map<std::pair<Index, Index>, GmshRegion> regions_;
};

}  // namespace eikonal::detail
