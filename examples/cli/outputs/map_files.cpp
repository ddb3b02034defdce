#include "cli/outputs/map_files.hpp"

#include "cli/maps/sidecars.hpp"
#include "cli/outputs/json.hpp"

#include <algorithm>

namespace cli {
namespace {

std::string esri_text(const NorthUpMap& map) {
  const ek::Matrix<double>& cells = map.cells;
  const Eigen::Array2d size = map.frame.step.abs();
  const Eigen::Array2d corner =
      map.frame.first - Eigen::Array2d(0, static_cast<double>(cells.rows() - 1) * size.y()) -
      (size / 2);
  std::string text = concat("ncols ", cells.cols(), "\nnrows ", cells.rows(), "\nxllcorner ",
                            exact(corner.x()), "\nyllcorner ", exact(corner.y()),
                            size.x() == size.y() ? concat("\ncellsize ", size.x())
                                                 : concat("\ndx ", size.x(), "\ndy ", size.y()),
                            "\nNODATA_value ", exact(map.no_data), "\n");
  for (const auto row : cells.rowwise()) {
    for (const double cell : row) {
      text += exact(cell) + ' ';
    }
    text.back() = '\n';
  }
  return text;
}

double distance_to_segment(const ek::Matrix<double>& points, Index k, Index from, Index to) {
  const auto along = points.row(to) - points.row(from);
  const auto offset = points.row(k) - points.row(from);
  const double length = along.squaredNorm();
  const double share = length > 0 ? std::clamp(offset.dot(along) / length, 0.0, 1.0) : 0;
  return (offset - (share * along)).norm();
}

/// Douglas and Peucker's method. It keeps both ends, even of a single point.
ek::Matrix<double> corners_of(const ek::Matrix<double>& points) {
  // The tolerance exceeds the noise in a straight ray, and is far too small to see on a map.
  const double straight = 1e-6 * (points.colwise().maxCoeff() - points.colwise().minCoeff()).norm();
  std::vector<Index> kept{0};
  for (std::vector<Index> ahead{points.rows() - 1}; !ahead.empty();) {
    Index furthest = -1;
    double most = straight;
    for (Index k = kept.back() + 1; k < ahead.back(); ++k) {
      if (const double distance = distance_to_segment(points, k, kept.back(), ahead.back());
          distance > most) {
        furthest = k;
        most = distance;
      }
    }
    if (furthest >= 0) {
      ahead.push_back(furthest);
    } else {
      kept.push_back(ahead.back());
      ahead.pop_back();
    }
  }
  return points(kept, Eigen::indexing::all);
}

/// RFC 7946 knows only WGS 84. For any other system, GIS programs read this member of the format's
/// older version, in which null says that there is none.
std::string crs_member(const CoordinateSystem& system) {
  if (system.code == "EPSG:4326" || system.code == "OGC:CRS84") {
    return "";
  }
  const std::string& text = system.wkt.empty() ? system.text : system.wkt;
  const std::string name =
      system.code.empty() ? text : "urn:ogc:def:crs:" + reworded(system.code, {{":", "::"}});
  return concat(
      R"("crs": )",
      name.empty() ? "null"
                   : concat(R"({"type": "name", "properties": {"name": )", json_string(name), "}}"),
      ", ");
}

std::string geojson_text(const std::vector<MapLine>& lines, const std::string& name,
                         const CoordinateSystem& system) {
  std::string text =
      concat(R"({"type": "FeatureCollection", )", crs_member(system), R"("features": [)");
  for (const MapLine& line : lines) {
    Words points;
    for (const auto position : line.positions.rowwise()) {
      points.push_back(json_numbers(position.array() + 0.0));
    }
    text += concat(
        text.back() == '[' ? "" : ",", "\n", R"({"type": "Feature", "properties": {"receiver": )",
        json_string(line.receiver), ", ", json_string(name), ": ", json_number(line.value),
        R"(}, "geometry": {"type": "LineString", "coordinates": )", json_list(points), "}}");
  }
  return text + "\n]}\n";
}

}  // namespace

std::string raster_formats(const Arguments& arguments) {
  std::string formats = ".csv .npy .vtk .asc";
  for (const std::string& path : {arguments.output, arguments.nearest}) {
    gdal::require_for(path);
    const std::string extension = extension_of(path);
    if (!extension.empty() && !is_among(extension, formats + " .tif") && gdal::writes(path)) {
      formats += " " + extension;
    }
  }
  return formats + " .tif";
}

void save_map(const Arguments& arguments, const Output& output, const NorthUpMap& map,
              const CoordinateSystem& system) {
  output.save([&](const std::string& path) {
    if (output.format() != ".asc") {
      const gdal::EncodedMap encoded = gdal::encode(path, map, system);
      replace_map(arguments, path, encoded.files);
      if (!encoded.has_projection) {
        say(arguments, "warning: ", path,
            " has the map's coordinates, but this format drops its projection; GeoTIFF keeps it");
      }
      return;
    }
    std::vector<ek::InputFile> files{{esri_text(map), path}};
    if (!system.text.empty()) {
      files.emplace_back(system.text,
                         std::filesystem::path(path).replace_extension(".prj").string());
    }
    replace_map(arguments, path, files);
  });
}

void save_lines(const Arguments& arguments, const Output& output, std::vector<MapLine> lines,
                const std::string& name, const CoordinateSystem& system) {
  for (MapLine& line : lines) {
    line.positions = corners_of(line.positions);
  }
  if (output.format() != ".gpkg") {
    output.save_text(geojson_text(lines, name, system));
    return;
  }
  output.save([&](const std::string& path) {
    replace_map(arguments, path, gdal::encode(path, lines, name, system));
  });
}

}  // namespace cli
