#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/io/detail/formats/record_columns.hpp>
#include <eikonal/io/detail/text/encoding.hpp>
#include <eikonal/io/detail/text/word_reader.hpp>

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

// The Point Cloud Library's format, in its three encodings.

namespace eikonal::detail {

struct PcdHeader {
  /// In the order of the data. Padding is named "_".
  std::vector<RecordField> fields;
  std::size_t record = 0;
  Index points = 0;
  std::string encoding;

  /// Leaves `reader` on the line DATA.
  explicit PcdHeader(WordReader& reader) {
    std::map<std::string, std::vector<std::string>> lines;
    while (!lines.contains("data")) {
      if (!reader.next_line()) {
        reader.fail("the file ends before the line DATA of a PCD header");
      }
      for (auto& words = lines[lower_case(reader.word())]; reader.has_word();) {
        words.push_back(lower_case(reader.word()));
      }
    }
    const auto word = [&](const std::string& key, std::size_t k, std::string_view usual = "") {
      return k < lines[key].size() ? std::string_view(lines[key][k]) : usual;
    };
    encoding = word("data", 0);
    if (!is_listed(encoding, " ascii binary binary_compressed ")) {
      reader.fail("DATA is ", excerpt(encoding), "; it must be ascii, binary or binary_compressed");
    }
    const Index area =
        reader.as_integer(word("width", 0, word("points", 0)), "WIDTH", 0, max_nodes) *
        reader.as_integer(word("height", 0, "1"), "HEIGHT", 0, max_nodes);
    points = reader.as_integer(word("points", 0, concat(area)), "POINTS", 0, max_nodes);
    for (std::size_t k = 0; k < lines["fields"].size(); ++k) {
      const auto size = reader.as_integer(word("size", k), "a field's SIZE", 1, 8);
      const auto count = reader.as_integer(word("count", k, "1"), "a field's COUNT", 0,
                                           static_cast<Index>(most_fields - fields.size()));
      const NumberType type{word("type", k, "?")[0], static_cast<std::size_t>(size)};
      if (!type.is_supported()) {
        reader.fail("the field ", excerpt(word("fields", k)), " has no TYPE I, U or F of its SIZE");
      }
      // Compressed data hold each field for all points, and then the next.
      const bool is_apart = encoding == "binary_compressed";
      const auto width = static_cast<std::size_t>(size * count);
      add_fields(
          fields,
          {lines["fields"][k], type, is_apart ? record * static_cast<std::size_t>(points) : record,
           is_apart ? width : 0},
          static_cast<std::size_t>(count));
      record += width;
    }
    if (fields.empty()) {
      reader.fail("the header has no FIELDS");
    }
  }
};

/// Decompresses LZF, which is a sequence of literal runs and of copies from earlier output.
inline std::string lzf_expanded(std::string_view packed, std::size_t size, std::string_view name) {
  const auto require = [&](bool holds) {
    if (!holds) {
      fail_file(name, "the compressed data do not expand to the ", size, " bytes of the points");
    }
  };
  require(size / 88 <= packed.size());  // Three bytes give at most 264.
  std::string result;
  result.reserve(size);
  std::size_t at = 0;
  const auto next = [&]() -> std::size_t {
    require(at < packed.size());
    return static_cast<unsigned char>(packed[at++]);
  };
  while (at < packed.size()) {
    const std::size_t control = next();
    if (control < 32) {
      require(control < packed.size() - at);
      result += packed.substr(at, control + 1);
      at += control + 1;
    } else {
      std::size_t length = (control / 32) + 2 + (control >= 7 * 32UL ? next() : 0);
      const std::size_t back = (control % 32 * 256) + next() + 1;
      require(back <= result.size());
      for (; length > 0; --length) {
        result += result[result.size() - back];
      }
    }
    require(result.size() <= size);
  }
  require(result.size() == size);
  return result;
}

/// An organized cloud has NaN where the sensor saw nothing. Those points are left out.
inline Geometry without_missing_points(const ColumnSource& source, const GeometryOptions& options) {
  Eigen::ArrayX<bool> is_missing = Eigen::ArrayX<bool>::Zero(source.rows);
  for (const Index k : named_coordinates(source.names)) {
    is_missing = is_missing || !source.numbers(k).array().isFinite();
  }
  std::vector<Index> kept;
  std::vector<Index> missing;
  for (Index row = 0; row < source.rows; ++row) {
    (is_missing[row] ? missing : kept).push_back(row);
  }
  ColumnSource rest = source;
  rest.rows = std::ssize(kept);
  rest.numbers = [&](Index k) -> Eigen::VectorXd { return source.numbers(k)(kept); };
  rest.fail_at = [&](Index row, Index k, std::string_view rule) {
    source.fail_at(kept[static_cast<std::size_t>(row)], k, rule);
  };
  Geometry geometry = choose_geometry(rest, options);
  geometry.missing_points = std::move(missing);
  return geometry;
}

inline Geometry parse_pcd_binary(std::string_view body, const PcdHeader& header,
                                 std::string_view name, const GeometryOptions& options) {
  const std::size_t size = header.record * static_cast<std::size_t>(header.points);
  const bool is_packed = header.encoding == "binary_compressed";
  const std::size_t stored =
      is_packed && body.size() >= 8
          ? std::size_t{8} + load_bytes<std::uint32_t>(&body.front(), std::endian::little)
          : std::max<std::size_t>(size, is_packed ? 8 : 0);
  // Writers pad the file with zeros to a whole page.
  if (stored > body.size() ||
      body.find_first_not_of(std::string_view("\0\r\n", 3), stored) != std::string_view::npos) {
    fail_file(name, "the header claims ", header.points, " points in ", stored, " bytes, but ",
              body.size(), " follow");
  }
  const std::string expanded =
      is_packed ? lzf_expanded(body.substr(8, stored - 8), size, name) : "";
  return without_missing_points(record_columns(is_packed ? expanded : body, header.points,
                                               header.record, header.fields, name),
                                options);
}

inline Geometry parse_pcd(std::string bytes, std::string_view name,
                          const GeometryOptions& options) {
  const std::string start = lower_case(std::string_view(bytes).substr(0, 1U << 20U));
  if (const std::size_t data = start.find("\ndata binary"); data != std::string::npos) {
    const std::size_t body = std::min(start.find('\n', data + 1), start.size() - 1) + 1;
    const std::string text = decode_text(bytes.substr(0, body), name);
    WordReader reader(text, name, '#');
    if (const PcdHeader header(reader); header.encoding != "ascii") {
      return parse_pcd_binary(std::string_view(bytes).substr(body), header, name, options);
    }
  }
  const std::string text = decode_text(std::move(bytes), name);
  WordReader reader(text, name, '#');
  const PcdHeader header(reader);
  reader.require_room(header.points, "points");
  Buffer<double> values;
  for (Index row = 0; row < header.points; ++row) {
    reader.require_line(row, header.points, "points");
    for (const RecordField& field : header.fields) {
      values.push_back(reader.number(field.name));
    }
    reader.require_line_end("the header has fields");
  }
  reader.require_end();
  std::vector<std::string> names;
  std::ranges::transform(header.fields, std::back_inserter(names), &RecordField::name);
  const auto table = Matrix<double>::Map(values.data(), header.points, std::ssize(names));
  return without_missing_points(matrix_columns(table, names, name), options);
}

}  // namespace eikonal::detail
