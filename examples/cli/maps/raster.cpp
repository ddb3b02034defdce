#include "cli/maps/raster.hpp"

#include "cli/inputs/input.hpp"
#include "cli/maps/gdal.hpp"
#include "cli/maps/lattice.hpp"
#include "support/image.hpp"

#include <list>

namespace cli {
namespace {

Raster array_raster(ek::NdArray<double> array) {
  const std::size_t rank = array.shape.size();
  return {{std::move(array.shape), std::vector<double>(rank, 1), std::vector<double>(rank, 0)},
          std::move(array.values)};
}

/// The file of the same name with another extension, or empty if there is none.
std::string file_beside(const std::string& path, const char* extension) {
  const std::filesystem::path other = std::filesystem::path(path).replace_extension(extension);
  return is_regular_file(other) ? other.string() : "";
}

std::string projection_beside(const std::string& path) {
  const std::string file = file_beside(path, ".prj");
  return file.empty() ? "" : ek::read_file(file).bytes;
}

Raster esri_raster(ek::InputFile file) {
  const std::string projection = projection_beside(file.name);
  auto [grid, values] = ek::read_esri_ascii(std::move(file));
  // Nodes are numbered as in the file, from the north.
  ek::Matrix<double>::Map(values.data(), grid.shape[0], grid.shape[1]).colwise().reverseInPlace();
  const double north = grid.origin[0] + (static_cast<double>(grid.shape[0] - 1) * grid.spacing[0]);
  return map_raster(grid.shape[0], grid.shape[1], std::move(values),
                    {{grid.origin[1], north}, {grid.spacing[1], -grid.spacing[0]}, projection});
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
      return map_raster(image.shape[0], image.shape[1], std::move(raster.values),
                        {{terms[4], terms[5]}, {terms[0], terms[3]}, projection_beside(file.name)});
    }
  }
  if (const std::string notes = file_beside(file.name, ".png.aux.xml"); !notes.empty()) {
    say(arguments, notes, " is passed over; for its cell size, convert the image to GeoTIFF");
  }
  return raster;
}

Raster table_raster(const Arguments& arguments, ek::InputFile file, bool is_input) {
  const ek::Table table = ek::read_table(
      std::move(file), is_input ? table_options(arguments) : side_options(arguments));
  say_skipped(arguments, table.skipped_lines());
  auto lattice =
      read_lattice(table, is_input ? chosen_columns(arguments) : std::vector<ek::Column>(),
                   !arguments.spacing.empty());
  if (!lattice && !table.names().empty()) {
    say(arguments, table.name(),
        ": each cell is a node; the header is passed over: ", joined(table.names()));
  }
  if (!lattice && is_input && table.columns() >= 3 && table.columns() <= 4 &&
      table.rows() > table.columns()) {
    say(arguments, "each cell is a speed; if the rows are positions and a speed, give --columns 0-",
        table.columns() - 1);
  }
  return lattice ? std::move(*lattice) : array_raster(cells_of(table));
}

/// What GDAL is asked about. It takes some tables for grids of its own kind, so it gets none.
bool may_be_for_gdal(const ek::InputFile& file) {
  const std::string extension = extension_of(file.name);
  return file.format() == ek::FileFormat::foreign ||
         (file.format() == ek::FileFormat::table && !extension.empty() &&
          !is_among(extension, ".csv .tsv .txt .xyz"));
}

std::string esri_text(const ek::Matrix<double>& cells, const MapFrame& frame) {
  const Eigen::Array2d counts(cells.cols(), cells.rows());
  const Eigen::Array2d size = frame.step.abs();
  const Eigen::Array2d corner =
      frame.first.min(frame.first + ((counts - 1) * frame.step)) - (size / 2);
  std::string text = concat("ncols ", cells.cols(), "\nnrows ", cells.rows(), "\nxllcorner ",
                            exact(corner.x()), "\nyllcorner ", exact(corner.y()),
                            size.x() == size.y() ? concat("\ncellsize ", size.x())
                                                 : concat("\ndx ", size.x(), "\ndy ", size.y()),
                            "\nNODATA_value ", no_data_mark, "\n");
  for (Index i = 0; i < cells.rows(); ++i) {
    for (Index j = 0; j < cells.cols(); ++j) {
      text += exact(cells(frame.step.y() < 0 ? i : cells.rows() - 1 - i,
                          frame.step.x() > 0 ? j : cells.cols() - 1 - j));
      text += j + 1 < cells.cols() ? ' ' : '\n';
    }
  }
  return text;
}

/// The first row of an array is drawn at the top, so its y falls.
MapFrame frame_of(const Raster& raster) {
  const Eigen::Array2d signs(1, raster.is_array() ? -1 : 1);
  const ek::Grid<double>& grid = raster.grid;
  return raster.frame.value_or(MapFrame{signs * Eigen::Array2d(grid.origin[1], grid.origin[0]),
                                        signs * Eigen::Array2d(grid.spacing[1], grid.spacing[0])});
}

}  // namespace

bool Raster::is_in_degrees() const {
  const std::string projection = frame ? frame->projection : "";
  return !is_array() && (projection.starts_with("GEOG") || degree_columns(names));
}

bool Raster::looks_like_degrees() const {
  if (is_array() || !frame || !frame->projection.empty()) {
    return false;
  }
  const Eigen::Array2d reach = shown(0).cwiseAbs().cwiseMax(shown(grid.size() - 1).cwiseAbs());
  return std::ranges::max(grid.spacing) < 0.1 && reach.x() <= 360 && reach.y() <= 90;
}

Raster Raster::with_rising_axes(const Eigen::VectorXd& field) const {
  Raster rising{grid, field};
  for (std::size_t axis = 0; frame && !is_array() && axis < 2; ++axis) {
    if (signs[axis == 0 ? 1 : 0] < 0) {
      auto cells = ek::Matrix<double>::Map(rising.values.data(), grid.shape[0], grid.shape[1]);
      axis == 0 ? cells.colwise().reverseInPlace() : cells.rowwise().reverseInPlace();
      rising.grid.origin[axis] =
          -grid.origin[axis] - (grid.spacing[axis] * static_cast<double>(grid.shape[axis] - 1));
    }
  }
  return rising;
}

Raster map_raster(Index rows, Index columns, Eigen::VectorXd values, const MapFrame& frame) {
  const Eigen::Array2d signs = frame.step.sign();
  return {.grid = {{rows, columns},
                   {std::abs(frame.step.y()), std::abs(frame.step.x())},
                   {signs.y() * frame.first.y(), signs.x() * frame.first.x()}},
          .values = std::move(values),
          .may_lack_data = true,
          .names = {"x", "y"},
          .signs = signs,
          .frame = frame};
}

Raster read_raster(const Arguments& arguments, ek::InputFile file, bool is_input) {
  const Words band = is_input ? arguments.columns : Words();
  if (may_be_for_gdal(file) && file.description() != "a PNG image") {
    if (auto raster = gdal::read(file, band)) {
      return std::move(*raster);
    }
  }
  const ek::FileFormat format = file.format();
  if (format == ek::FileFormat::table || format == ek::FileFormat::edge_list ||
      (format == ek::FileFormat::foreign && file.description() != "a PNG image")) {
    return table_raster(arguments, std::move(file), is_input);
  }
  if (!band.empty()) {
    refuse(file.name, " is ", file.description(), ", and has no columns; leave out --columns");
  }
  switch (format) {
    case ek::FileFormat::npy:
      return array_raster(ek::read_npy(file));
    case ek::FileFormat::esri_ascii:
      return esri_raster(std::move(file));
    case ek::FileFormat::foreign:
      return image_raster(arguments, file, is_input);
    default:
      throw ek::FileError(concat(file.name, ": this is ", file.description(),
                                 ", which holds no grid; give it to distance"));
  }
}

std::string raster_formats(const Arguments& arguments) {
  std::string formats = ".csv .npy .vtk .asc";
  for (const std::string& path : {arguments.output, arguments.nearest}) {
    const std::string extension = extension_of(path);
    if (!extension.empty() && !is_among(extension, formats) && gdal::writes(path) &&
        extension != ".tif") {
      formats += " " + extension;
    }
  }
  return formats + " .tif";
}

void save_map(const Arguments& arguments, const Output& output, const Raster& raster,
              const Eigen::VectorXd& values) {
  const ek::Matrix<double> cells =
      (values.array() >= 0 && values.array().isFinite())
          .select(values, no_data_mark)
          .reshaped<Eigen::RowMajor>(raster.grid.shape[0], raster.grid.shape[1]);
  const MapFrame frame = frame_of(raster);
  output.save([&](const std::string& path) {
    std::vector<ek::InputFile> files;
    if (output.format() == ".asc") {
      files.emplace_back(esri_text(cells, frame), path);
      if (const std::string old = file_beside(path, ".prj");
          frame.projection.empty() && !old.empty()) {
        say(arguments, old, " is left as it was, though this map has no projection");
      }
      if (!frame.projection.empty()) {
        files.emplace_back(frame.projection,
                           std::filesystem::path(path).replace_extension(".prj").string());
      }
    } else {
      files = gdal::encode(path, cells, no_data_mark, frame);
    }
    // A format may keep its header or its projection in files beside it, as the input's may.
    if (files.size() > 1 &&
        resolved(path).replace_extension() == resolved(arguments.input).replace_extension()) {
      refuse(path, " comes with files that could replace those of the input; give it another name");
    }
    std::list<ek::OutputFile> drafts;
    for (const ek::InputFile& file : files) {
      drafts.emplace_back(file.name).write(file.bytes);
      drafts.back().close();
    }
    for (ek::OutputFile& draft : drafts) {
      draft.commit();
    }
  });
}

}  // namespace cli
