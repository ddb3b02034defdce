#include "cli/inputs/rasters.hpp"

#include "cli/inputs/input.hpp"
#include "cli/maps/gdal.hpp"
#include "cli/maps/sidecars.hpp"
#include "cli/outputs/own_files.hpp"
#include "support/image.hpp"

namespace cli {
namespace {

Raster array_raster(ek::NdArray<double> array) {
  const std::size_t rank = array.shape.size();
  return {{std::move(array.shape), std::vector<double>(rank, 1), std::vector<double>(rank, 0)},
          std::move(array.values)};
}

Raster esri_raster(ek::InputFile file) {
  const std::string projection = projection_beside(file.name);
  auto [grid, values] = ek::read_esri_ascii(std::move(file));
  // Nodes are numbered as in the file, from the north.
  ek::Matrix<double>::Map(values.data(), grid.shape[0], grid.shape[1]).colwise().reverseInPlace();
  const double north = grid.origin[0] + (static_cast<double>(grid.shape[0] - 1) * grid.spacing[0]);
  return map_raster(grid.shape[0], grid.shape[1], std::move(values),
                    {{grid.origin[1], north}, {grid.spacing[1], -grid.spacing[0]}},
                    coordinate_system(projection));
}

Raster image_raster(const Arguments& arguments, const ek::InputFile& file, bool is_input) {
  const pictures::Image image = pictures::read_image(file);
  const Eigen::VectorXd brightest = image.pixels.rowwise().maxCoeff();
  if (is_input) {
    if (((brightest - image.pixels.rowwise().minCoeff()).array() * image.opacity.array() > 0.02)
            .any()) {
      refuse(file.name, " has colors, which do not say a speed; save it in shades of gray");
    }
    say(arguments, "image: black is 0, and white is 1");
  }
  Raster raster = array_raster({image.shape, (image.opacity.array() > 0).select(brightest, NAN)});
  raster.may_lack_data = true;
  for (const char* extension : {".pgw", ".pngw", ".wld"}) {
    if (const std::string world = file_beside(file.name, extension); !world.empty()) {
      const Eigen::VectorXd terms = read_list(arguments, world);
      if (terms.size() != 6 || terms[1] != 0 || terms[2] != 0) {
        refuse(world, " must have six numbers, and not turn the image; resample it with gdalwarp");
      }
      raster = map_raster(image.shape[0], image.shape[1], std::move(raster.values),
                          {{terms[4], terms[5]}, {terms[0], terms[3]}},
                          coordinate_system(projection_beside(file.name)));
      break;
    }
  }
  if (const std::string notes = file_beside(file.name, ".png.aux.xml"); !notes.empty()) {
    say(arguments, notes,
        " is passed over; for its cell size and projection, convert the image to GeoTIFF");
  }
  return raster;
}

/// Warns of grid lines without any row. They act as walls, and may come from uneven spacing.
void note_empty_lines(const Arguments& arguments, const ek::GridTable& table) {
  Index stride = 1;
  for (auto extent = table.grid.shape.rbegin(); const std::string& name : table.coordinate_names) {
    std::vector<bool> is_met(static_cast<std::size_t>(*extent));
    for (const Index node : table.nodes) {
      *(is_met.begin() + (node / stride % *extent)) = true;
    }
    if (const Index empty = std::count(is_met.begin(), is_met.end(), false); empty > 0) {
      say(arguments, "warning: no row lies on ", empty, " of the ", *extent, " even steps of ",
          name, ", so no front crosses there");
    }
    stride *= *extent++;
  }
}

Raster table_raster(const Arguments& arguments, ek::InputFile file, bool is_input) {
  const ek::Table table = ek::read_table(
      std::move(file), is_input ? table_options(arguments) : side_options(arguments));
  say_skipped(arguments, table.skipped_lines());
  ek::GridTableOptions options{.infer = arguments.spacing.empty()};
  if (is_input) {
    options.columns = chosen_columns(arguments);
  }
  for (const std::string& name : table.names()) {
    options.periods[name] = is_longitude(name) ? 360 : 0;
  }
  if (auto found = ek::read_grid_table(table, options)) {
    note_empty_lines(arguments, *found);
    return {.grid = found->grid,
            .values = std::move(found->values),
            .may_lack_data = true,
            .holds_costs = is_among(without_unit(found->value_name), "cost slowness"),
            .unit = unit_in_name(found->value_name),
            .names = found->coordinate_names,
            .signs = Eigen::ArrayXd::Ones(found->grid.dimension()),
            .rows = std::move(found->nodes),
            .system =
                degree_columns(found->coordinate_names) ? degrees_on_earth() : CoordinateSystem()};
  }
  if (!table.names().empty()) {
    say(arguments, table.name(),
        ": each cell is a node; the header is passed over: ", joined(table.names()));
  }
  if (is_input && table.columns() >= 3 && table.columns() <= 4 && table.rows() > table.columns()) {
    say(arguments, "each cell is a speed; if the rows are positions and a speed, give --columns 0-",
        table.columns() - 1);
  }
  return array_raster(cells_of(table));
}

/// Whether to offer a file to GDAL. Tables are kept from it, since it reads some as XYZ rasters.
bool may_be_for_gdal(const ek::InputFile& file) {
  const std::string extension = extension_of(file.name);
  const bool is_text =
      file.format() == ek::FileFormat::table ||
      (file.format() == ek::FileFormat::edge_list && !file_beside(file.name, ".hdr").empty());
  return (file.format() == ek::FileFormat::foreign && file.description() != "a PNG image") ||
         (is_text && !extension.empty() && !is_among(extension, ".csv .tsv .txt .xyz")) ||
         !file_of_part(file.name).empty();
}

/// For each grid line of the raster along one of the user's coordinates, the index of the layer's
/// line in the same place. Empty if any line has no match.
std::vector<Index> lines_in_layer(const Raster& raster, const Raster& layer, Index coordinate) {
  constexpr double slack = 0.1;  // In cells.
  const auto axis = static_cast<std::size_t>(raster.grid.dimension() - 1 - coordinate);
  const bool is_periodic =
      (raster.system.is_angular() || layer.system.is_angular()) &&
      coordinate == degree_columns(raster.names).value_or(DegreeColumns()).east;
  const double turn = 360 / raster.system.unit.size / layer.grid.spacing[axis];
  std::vector<Index> lines;
  for (Index k = 0; k < raster.grid.shape[axis]; ++k) {
    const double own =
        raster.grid.origin[axis] + (static_cast<double>(k) * raster.grid.spacing[axis]);
    double line =
        ((raster.signs[coordinate] * layer.signs[coordinate] * own) - layer.grid.origin[axis]) /
        layer.grid.spacing[axis];
    line -= is_periodic ? turn * std::floor((line + slack) / turn) : 0;
    if (const bool is_on_line = std::abs(line - std::round(line)) < slack && line > -slack &&
                                std::round(line) < static_cast<double>(layer.grid.shape[axis]);
        !is_on_line) {
      return {};
    }
    lines.push_back(std::lround(line));
  }
  return lines;
}

/// For each node of the raster, the layer's node in the same place. The two may differ in the
/// direction of their rows and in their range of longitudes.
std::optional<std::vector<Index>> nodes_in_layer(const Raster& raster, const Raster& layer) {
  std::vector<std::vector<Index>> lines;
  for (Index coordinate = raster.grid.dimension(); coordinate-- > 0;) {
    if (lines.emplace_back(lines_in_layer(raster, layer, coordinate)).empty()) {
      return std::nullopt;
    }
  }
  return node_map(raster.grid.shape, layer.grid.shape,
                  [&](std::size_t axis, Index k) { return *(lines[axis].begin() + k); });
}

}  // namespace

ek::InputFile read_file_or_part(const std::string& path) {
  return file_of_part(path).empty() ? read_input(path) : ek::InputFile("", path);
}

std::optional<Raster> read_map(const Arguments& arguments, ek::InputFile& file, bool is_input) {
  const Words band = is_input ? arguments.columns : Words();
  if (may_be_for_gdal(file)) {
    const std::string_view whole =
        file.format() == ek::FileFormat::foreign ? file.description() : "this format";
    gdal::require_for(file.name, file_of_part(file.name).empty() ? whole : "a part of a file");
    return gdal::read(arguments, file, band);
  }
  if (file.format() != ek::FileFormat::esri_ascii && file.format() != ek::FileFormat::foreign) {
    return std::nullopt;
  }
  if (!band.empty()) {
    refuse(file.name, " is ", file.description(), ", and has no columns; leave out --columns");
  }
  return file.format() == ek::FileFormat::esri_ascii ? esri_raster(std::move(file))
                                                     : image_raster(arguments, file, is_input);
}

Raster read_raster(const Arguments& arguments, const std::string& path, bool is_input) {
  ek::InputFile file = read_file_or_part(path);
  if (auto map = read_map(arguments, file, is_input)) {
    return std::move(*map);
  }
  const ek::FileFormat format = file.format();
  if (format == ek::FileFormat::table || format == ek::FileFormat::edge_list ||
      format == ek::FileFormat::foreign) {
    return table_raster(arguments, std::move(file), is_input);
  }
  if (format != ek::FileFormat::npy) {
    throw ek::FileError(concat(file.name, ": this is ", file.description(),
                               ", which holds no grid; give it to distance"));
  }
  if (is_input && !arguments.columns.empty()) {
    refuse(file.name, " is ", file.description(), ", and has no columns; leave out --columns");
  }
  return array_raster(ek::read_npy(file));
}

Raster read_layer(const Arguments& arguments, const Raster& raster, const std::string& path) {
  Raster layer = beside_input([&] { return read_raster(arguments, path, false); });
  if (const Index rows = std::ssize(raster.rows); rows > 0 && layer.is_array() &&
                                                  layer.values.size() == rows &&
                                                  std::ranges::max(layer.grid.shape) == rows) {
    const Eigen::VectorXd by_row =
        std::exchange(layer.values, Eigen::VectorXd::Zero(raster.grid.size()));
    layer.values(raster.rows) = by_row;
    return layer;
  }
  bool fits = layer.grid.shape == raster.grid.shape;
  if (fits && !layer.is_array() && !raster.is_array()) {
    const auto nodes = nodes_in_layer(raster, layer);
    fits = nodes.has_value();
    layer.values = nodes ? layer.values(*nodes).eval() : layer.values;
  }
  if (!fits) {
    refuse(path, " does not fit the grid; it must have the same shape, and lie in the same place");
  }
  if (const std::string& name = layer.system.name;
      !name.empty() && !raster.system.name.empty() &&
      letters_of(name, true) != letters_of(raster.system.name, true)) {
    say(arguments, "warning: ", path, " is on ", name, ", but is taken to be on ",
        raster.system.name);
  }
  return layer;
}

}  // namespace cli
