// STL, LAS, PCD and structured NPY.

#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/reading.hpp"

#include <map>

namespace testing {
namespace {

/// The numbers end to end, with their least bytes first.
template <class... Number>
std::string packed(Number... number) {
  std::string bytes;
  (ek::detail::append_bytes(bytes, number, std::endian::little), ...);
  return bytes;
}

std::string extended_record(std::string user, std::uint16_t id, const std::string& contents) {
  user.resize(16);
  return packed(std::uint16_t{0}) + user + packed(id, std::uint64_t{contents.size()}) +
         std::string(32, '\0') + contents;
}

/// Two points of class 2, at (1000.01, 0, 0) and (1000.02, 0, 0), with 7 in an extra field "cost".
std::string las_file(std::uint8_t minor, std::uint8_t format, std::size_t size) {
  const auto header =
      static_cast<std::uint16_t>(std::array{227, 227, 227, 235, 375, 393}.at(minor));
  std::string bytes(header + 54U + 192U, '\0');
  const auto put = [&](std::size_t at, const std::string& part) {
    bytes.replace(at, part.size(), part);
  };
  put(0, "LASF");
  put(24, packed(std::uint8_t{1}, minor));
  put(94, packed(header, static_cast<std::uint32_t>(bytes.size()), 1, format,
                 static_cast<std::uint16_t>(size + 4), format < 6 ? 2 : 0));
  put(131, packed(0.01, 0.01, 0.01, 1000.0));
  if (minor >= 4) {
    put(235, packed(std::uint64_t{bytes.size() + (2 * (size + 4))}, 1, std::uint64_t{2}));
  }
  put(header + 2U, "LASF_Spec");
  put(header + 18U, packed(std::uint16_t{4}, std::uint16_t{192}));
  put(header + 56U, packed(std::uint16_t{9}) + "cost");
  for (const int x : {1, 2}) {
    std::string point = packed(x) + std::string(size - 4, '\0') + packed(7.0F);
    point[format < 6 ? 15 : 16] = 2;
    bytes += point;
  }
  return bytes + (minor >= 4 ? extended_record("other", 1, std::string(140, 'e')) : "");
}

/// A scan with further records, each after the points or each before them.
std::string las_with(const std::map<std::uint16_t, std::string>& records, bool is_extended) {
  std::string bytes = las_file(4, 6, 30);
  const auto add = [&](std::size_t at, std::size_t more) {
    const auto count = ek::detail::load_bytes<std::uint32_t>(&bytes[at], std::endian::little);
    bytes.replace(at, 4, packed(static_cast<std::uint32_t>(count + more)));
  };
  for (const auto& [id, contents] : records) {
    std::string record = extended_record("LASF_Projection", id, contents);
    if (is_extended) {
      bytes += record;
      add(243, 1);
    } else {
      bytes.insert(375, record.erase(22, 6));
      add(96, record.size());
      add(100, 1);
      add(235, record.size());
    }
  }
  return bytes;
}

/// Keys from 2057 to 2059, and 3077, give the place of their number among the doubles.
std::string geo_keys(const std::map<int, int>& keys) {
  const auto shorts = [](auto... number) { return packed(static_cast<std::uint16_t>(number)...); };
  std::string bytes = shorts(1, 1, 0, keys.size());
  for (const auto& [key, value] : keys) {
    bytes += shorts(key, (key >= 2057 && key <= 2059) || key == 3077 ? 34736 : 0, 1, value);
  }
  return bytes;
}

std::string npy_with_fields(const std::string& fields, const std::string& shape,
                            const std::string& data) {
  const std::string header =
      "{'descr': " + fields + ", 'fortran_order': False, 'shape': " + shape + ", }\n";
  return "\x93NUMPY" + packed(std::uint16_t{1}, static_cast<std::uint16_t>(header.size())) +
         header + data;
}

}  // namespace

TEST_CASE("STL is welded in order of first appearance, as text and as bytes") {
  const auto facet = [](const std::string& last) {
    return "facet normal nan 0 0\n outer loop\n  vertex 1 0 0\n  vertex -0 0 0\n  vertex " + last +
           "\n endloop\nendfacet\n";
  };
  const std::string text =
      "solid a vertex\n" + facet("0 1 0") + "endsolid a\nSOLID\n" + facet("0 0 2") + "endsolid\n";
  const auto triangle = [](float y, float z) {
    return std::string(12, '\0') +
           packed(1.0F, 0.0F, 0.0F, 0.0F, 0.0F, 0.0F, 0.0F, y, z, std::uint16_t{0});
  };
  const auto binary = [&](int count) {
    return "solid" + std::string(75, ' ') + packed(count) + triangle(1, 0) + triangle(0, 2);
  };
  for (const auto& [name, bytes] : {std::pair("a", text), {"a", binary(2)}, {"a.stl", binary(0)}}) {
    const auto mesh = read_text(name, bytes);
    CHECK(mesh.points == MatrixXd{{1, 0, 0}, {0, 0, 0}, {0, 1, 0}, {0, 0, 2}});
    CHECK(mesh.faces.corners == std::vector<Index>{0, 1, 2, 0, 1, 3});
  }
  for (const std::string& trailer : {std::string(92, '\0'), std::string(100, '\0'),
                                     std::string(50, 'a'), std::string("endsolid\n")}) {
    const auto mesh = read_text("a.stl", binary(2) + trailer);
    CHECK(mesh.faces.corners == std::vector<Index>{0, 1, 2, 0, 1, 3});
    CHECK(mesh.passed_over ==
          std::vector{std::to_string(trailer.size()) + " bytes after the last face"});
  }
  check_unreadable("a.stl", binary(2).substr(0, 183), {"claims 2 triangles", "holds 1"});
  check_unreadable("a.stl", binary(2'000'000'000), {"claims 2000000000 triangles", "holds 2"});
  check_unreadable("a.stl", binary(1), {"claims 1 triangles"});
  check_unreadable("a.stl", "solid\n" + facet("0 1 0"), {"ends before 'endsolid'"});
  check_unreadable("a.stl", "solid\nfacet normal 0 0 0\nvertex 0 0 0\nendfacet\n",
                   {"line 4", "three vertices"});
}

TEST_CASE("LAS is read in each version and point format") {
  const std::array<std::size_t, 11> sizes{20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67};
  for (std::uint8_t minor = 0; minor <= 5; ++minor) {
    for (std::uint8_t format = 0; format <= std::array{1, 1, 3, 5, 10, 10}.at(minor); ++format) {
      const auto scan = read_text("a", las_file(minor, format, sizes.at(format)),
                                  {.values = {"classification", "cost"}});
      CHECK(scan.points == MatrixXd{{1000.01, 0, 0}, {1000.02, 0, 0}});
      CHECK(scan.values == MatrixXd{{2, 7}, {2, 7}});
    }
  }
  const std::string whole = las_file(2, 0, 20);
  check_unreadable("a.las", whole.substr(0, whole.size() - 1), {"claims 2 points", "holds 1"});
  check_unreadable("a.las", whole + std::string(24, '\0'), {"holds 3"});
  check_unreadable("a.las", whole.substr(0, 100), {"ends inside"});
  check_unreadable("a.las", las_file(2, 3, 20), {"format 3 and 24 bytes"});
}

TEST_CASE("The declared no-data of a LAS field is NaN, and is refused as a coordinate") {
  constexpr std::size_t descriptor = 375 + 54;
  constexpr std::size_t first_cost = descriptor + 192 + 30;
  for (const auto& [type, declared, stored, other] :
       {std::tuple('\11', packed(-9999.9), packed(-9999.9F), packed(7.0F)),
        {'\6', packed(std::int64_t{-1}), packed(-1), packed(7)},
        {'\5', packed(std::uint64_t{0}), packed(0), packed(7)}}) {
    std::string bytes = las_file(4, 6, 30);
    bytes.replace(descriptor + 2, 2, {type, '\11'});  // With no-data and a scale.
    bytes.replace(descriptor + 40, 8, declared);
    bytes.replace(descriptor + 112, 8, packed(0.5));
    bytes.replace(first_cost, 4, stored);
    bytes.replace(first_cost + 34, 4, other);
    const auto scan = read_text("a", bytes, {.values = {"cost"}});
    CHECK((std::isnan(scan.values(0)) && scan.values(1) == 3.5));
    check_throws<ek::FileError>([&] { read_text("a", bytes, {.columns = {"x", "cost"}}); },
                                {"point 0", "finite"});
    bytes[descriptor + 3] = 0;
    CHECK(read_text("a", bytes, {.values = {"cost"}}).values.allFinite());
  }
}

TEST_CASE("LAS gives its coordinate system as WKT or by its EPSG codes") {
  const bool is_extended = GENERATE(false, true);
  const std::string feet = R"(UNIT["US survey foot",0.304800609601219])";
  const std::vector<std::pair<std::map<int, int>, std::string>> cases{
      {{{1024, 2}, {2048, 4326}, {2054, 9102}}, "EPSG:4326"},
      {{{1024, 1}, {2048, 4269}, {3072, 2263}, {4096, 6360}, {4099, 9003}}, "EPSG:2263+6360"},
      {{{3072, 32632}, {3076, 9001}, {4096, 5030}, {4099, 9001}}, "EPSG:32632"},
      {{{1024, 1}, {2048, 4269}, {3072, 32767}, {3076, 9003}},
       "LOCAL_CS[\"unknown\"," + feet + "]"},
      {{{3072, 26910}, {3076, 9003}}, "LOCAL_CS[\"EPSG:26910\"," + feet + "]"},
      {{{3076, 32767}, {3077, 1}}, R"(LOCAL_CS["unknown",UNIT["unknown",169.8944472]])"},
      {{{3072, 26910}, {3076, 9001}, {4096, 5703}, {4099, 9003}}, "EPSG:26910"},
      {{{1024, 2}, {2048, 32767}, {2057, 0}, {2059, 1}},
       R"(GEOGCS["unknown",DATUM["unknown",SPHEROID["unknown",3396190,169.8944472]],)"
       R"(PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]])"},
      {{{1024, 1}}, ""}};
  for (const auto& [keys, expected] : cases) {
    const auto scan = read_text(
        "a",
        las_with({{34735, geo_keys(keys)}, {34736, packed(3396190.0, 169.8944472)}}, is_extended));
    CHECK(scan.projection == expected);
    CHECK(scan.passed_over.empty());
  }
  const auto height_unit = [&](const std::map<int, int>& keys) {
    return read_text("a", las_with({{34735, geo_keys(keys)}}, is_extended)).height_unit;
  };
  CHECK(height_unit({{3072, 2263}, {4099, 9001}}) == 1);
  CHECK(height_unit({{3072, 26910}, {4096, 5703}, {4099, 9002}}) == 0.3048);
  CHECK(height_unit({{3072, 26910}, {4096, 8228}}) == 0.3048);
  CHECK(height_unit({{3072, 26910}}) == 0);
  const std::string both = las_with(
      {{2112, std::string("LOCAL_CS[]\0\0", 12)}, {34735, geo_keys({{2048, 4326}})}}, is_extended);
  CHECK(read_text("a", both).projection == "LOCAL_CS[]");
  CHECK(read_text("a", las_file(2, 0, 20)).projection.empty());
}

TEST_CASE("What LAS and PLY hold beside their points is reported") {
  const auto rest = [](const std::string& bytes) {
    const auto scan = read_text("a", bytes);
    REQUIRE(scan.passed_over.size() == 1);
    return scan.passed_over[0];
  };
  std::string bytes = las_file(4, 6, 30);
  CHECK(rest(bytes.substr(0, bytes.size() - 1)).starts_with("records that are cut short"));
  bytes[375 + 54 + 192 + 15] = 4;
  CHECK(rest(bytes).starts_with("the flag 'withheld' on 1 "));
  CHECK(rest(las_with({{34735, geo_keys({{3072, 2263}, {4099, 9005}})}}, true)) ==
        "the unit with the EPSG code 9005");
  CHECK(rest("ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\n"
             "element cell 1\nproperty list uchar int vertex_indices\nend_header\n0 0\n1 0\n") ==
        "1 of element 'cell'");
}

TEST_CASE("PCD is read in its three encodings, without the points that are NaN") {
  const std::string header =
      "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z tag\nSIZE 4 4 4 1\nTYPE F F F U\nCOUNT 1 1 1 "
      "2\nWIDTH 3\nHEIGHT 1\nPOINTS 3\nDATA ";
  const float gap = NAN;
  const std::string rows = packed(1.0F, 2.0F, 2.0F) + "ab" + packed(gap, gap, gap) + "cd" +
                           packed(3.0F, 2.0F, 2.0F) + "ef";
  // A run of 24 bytes, a copy of the last 12, and a run of 6.
  const std::string squeezed =
      "\x17" + packed(1.0F, gap, 3.0F, 2.0F, gap, 2.0F) + "\xe0\3\13\5abcdef";
  const auto compressed = [&](const std::string& data) {
    return header + "binary_compressed\n" + packed(static_cast<int>(data.size()), 42) + data;
  };
  const std::array files{header + "ascii\n1 2 2 97 98\nnan nan nan 99 100\n3 2 2 101 102\n",
                         header + "binary\n" + rows + std::string(100, '\0'), compressed(squeezed)};
  for (const std::string& bytes : files) {
    const auto cloud = read_text("a", bytes, {.values = {"tag_1"}});
    CHECK(cloud.points == MatrixXd{{1, 2, 2}, {3, 2, 2}});
    CHECK(cloud.values == MatrixXd{{98}, {102}});
    CHECK(cloud.missing_points == std::vector<Index>{1});
  }
  check_unreadable("a.pcd", header + "binary\n" + rows + rows, {"claims 3 points", "84 follow"});
  check_unreadable("a.pcd", compressed("\xe0\3\13"), {"do not expand"});
  check_unreadable("a.pcd", header + "ascii\n1 2 2 97 98\n", {"after 1 of the 3 points"});
}

TEST_CASE("The fields of a structured array are its columns") {
  const std::string record = "name" + packed(1.0F, 2.0F, 3.0F) + "..\xff\1\2";
  const auto cloud = read_text("a",
                               npy_with_fields("[('shape', '<U1'), ('xyz', '<f4', (3,)), ('', "
                                               "'|V2'), ('more', [('ok', '|b1'), ('n', '>u2')])]",
                                               "(2, 1)", record + record),
                               {.values = {"more_ok", "more_n"}});
  CHECK(cloud.points == MatrixXd{{1, 2, 3}, {1, 2, 3}});
  CHECK(cloud.values == MatrixXd{{1, 258}, {1, 258}});
  check_unreadable("a", npy_with_fields("[('x', '|O')]", "(1,)", "12345678"), {"fixed size"});
  check_unreadable("a", npy_with_fields("[('x', '<f4')]", "(1,)", "12345678"),
                   {"claims 1 values", "holds 2"});
}

TEST_CASE("STL, LAS and PCD from real tools have their expected counts and bounds") {
  const auto folder = data_folder();
  if (folder.empty()) {
    return;
  }
  for (const auto& [name, expected] : std::vector<std::pair<const char*, VectorXd>>{
           {"trimesh_two_objects_mixed_case_names.stl", numbers({16, 24, 0, 0, 0, 6, 1, 1})},
           {"trimesh_plate_holes.STL",
            numbers({618, 1252, 0, 0, 0, 203.199997, 304.800018, 12.6999998})},
           {"laspy_simple.las",
            numbers({1065, 0, 635619.85, 848899.7, 406.59, 638982.55, 853535.43, 586.38})},
           {"pypcd4_ascii.pcd", numbers({213, 0, -0.95526, -0.31546, 0, 0.99185, 0.35641, 0})},
           {"pypcd4_binary_compressed.pcd",
            numbers({213, 0, -0.955259979, -0.315459996, 0, 0.991850019, 0.356409997, 0})}}) {
    const auto read = ek::read_geometry(folder / "formats" / name);
    Eigen::RowVectorXd found(8);
    found << static_cast<double>(read.points.rows()), static_cast<double>(read.faces.size()),
        read.points.colwise().minCoeff(), read.points.colwise().maxCoeff();
    CHECK(difference(VectorXd(found), expected) < 1e-8);
  }
}

}  // namespace testing
