#pragma once

#include <eikonal/io/file.hpp>

#include <algorithm>
#include <array>
#include <string_view>

// Well-known formats that are not read, so that a refusal can name them.

namespace eikonal::detail {

inline constexpr std::string_view formats_read =
    "what is read is delimited text (CSV, XYZ, edge lists), PLY, OBJ, OFF, STL, LAS, PCD, NPY, "
    "Gmsh, legacy VTK meshes, Matrix Market, DIMACS and ESRI ASCII";

inline bool has_at(std::string_view bytes, std::size_t at, std::string_view mark) {
  return at <= bytes.size() && bytes.substr(at).starts_with(mark);
}

inline std::string_view kind_of_zip(std::string_view bytes) {
  // The names of the members stand at the start, and all together at the end.
  const auto names = [&](std::string_view part) {
    return bytes.substr(0, 4096).find(part) != std::string_view::npos ||
           bytes.find(part, bytes.size() - std::min<std::size_t>(bytes.size(), 1U << 16U)) !=
               std::string_view::npos;
  };
  if (names("xl/w") || names("opendocument.spreadsheet")) {
    return "a workbook (XLSX or ODS)";
  }
  if (names(".npy")) {
    return "an NPZ archive";
  }
  return names("3D/3dmodel") ? "a 3MF model" : "a ZIP archive";
}

/// SEG-Y has no signature, but starts with lines numbered C 1, C 2, …, in EBCDIC or ASCII.
inline bool is_segy(std::string_view bytes) {
  const auto card_starts = [&](char c) { return bytes[0] == c && bytes[1] != 0; };
  return bytes.size() >= 3600 && (card_starts('\xc3') || card_starts('C') || card_starts('\x40')) &&
         (bytes[3224] == 0 || bytes[3225] == 0);
}

/// Such as "a TIFF image", or empty.
inline std::string_view foreign_format(std::string_view bytes) {
  using namespace std::string_view_literals;
  struct Signature {
    std::string_view mark;
    std::string_view name;
    std::size_t at = 0;
    /// A table could start with the mark, so the file must also hold a zero byte.
    bool is_weak = false;
  };
  static constexpr auto signatures =
      std::to_array<Signature>({{"\x1f\x8b", "a gzip archive"},
                                {"1AY&SY", "a bzip2 archive", 4},
                                {"\xfd\x37zXZ", "an xz archive"},
                                {"\x28\xb5\x2f\xfd", "a Zstandard archive"},
                                {"7z\xbc\xaf", "a 7-Zip archive"},
                                {"ustar", "a tar archive", 257, true},
                                {"\xd0\xcf\x11\xe0", "a workbook (XLS)"},
                                {"PAR1", "a Parquet table", 0, true},
                                {"SQLite format 3", "an SQLite database or a GeoPackage"},
                                {"\x89HDF", "an HDF5 file"},
                                {"CDF\1", "a NetCDF file"},
                                {"CDF\2", "a NetCDF file"},
                                {"MATLAB ", "a MAT file", 0, true},
                                {"glTF", "a GLB model", 0, true},
                                {"Kaydara FBX", "an FBX model"},
                                {"ISO-10303-21", "a STEP model"},
                                {"ASTM-E57", "an E57 scan"},
                                {"\0\0\x27\x0a"sv, "a shapefile", 0},
                                {"n+1\0"sv, "a NIfTI volume", 344},
                                {"ni1\0"sv, "a NIfTI volume", 344},
                                {"n+2\0"sv, "a NIfTI volume", 4},
                                {"NRRD000", "an NRRD volume"},
                                {"DICM", "a DICOM image", 128, true},
                                {"\x89PNG", "a PNG image"},
                                {"\xff\xd8\xff", "a JPEG image"},
                                {"GIF8", "a GIF image", 0, true},
                                {"WEBP", "a WebP image", 8, true},
                                {"ftyphei", "a HEIC image", 4},
                                {"II*\0"sv, "a TIFF image"},
                                {"MM\0*"sv, "a TIFF image"},
                                {"II+\0"sv, "a TIFF image"},
                                {"MM\0+"sv, "a TIFF image"},
                                {"%PDF-", "a PDF document"}});
  const std::string_view start = bytes.substr(0, 1024);
  for (const Signature& known : signatures) {
    if (has_at(bytes, known.at, known.mark) &&
        (!known.is_weak || start.find('\0') != std::string_view::npos)) {
      return known.name;
    }
  }
  if (bytes.starts_with("PK\3\4")) {
    return kind_of_zip(bytes);
  }
  if (bytes.starts_with("LASF") && bytes.size() > 104 &&
      static_cast<unsigned char>(bytes[104]) >= 128) {
    return "LAZ, which is compressed LAS";
  }
  if (start.starts_with("# vtk DataFile") &&
      (start.find("\nDATASET STRUCTURED_") != std::string_view::npos ||
       start.find("\nDATASET RECTILINEAR_") != std::string_view::npos)) {
    return "a legacy VTK file of a structured grid";
  }
  if (start.starts_with('<') && start.find("<VTKFile") != std::string_view::npos) {
    return "a VTK XML file (VTU, VTP or VTI)";
  }
  if (start.starts_with('{') && has_at(start, start.find_first_not_of(" \t\r\n", 1), "\"")) {
    return "JSON, such as glTF or GeoJSON";
  }
  if (start.starts_with("<?xml")) {
    return "XML";
  }
  return is_segy(bytes) ? "a SEG-Y file" : "";
}

inline void refuse_foreign(std::string_view bytes, std::string_view name) {
  if (const std::string_view format = foreign_format(bytes); !format.empty()) {
    fail_file(name, "this is ", format, "; unpack or convert it: ", formats_read);
  }
}

}  // namespace eikonal::detail
