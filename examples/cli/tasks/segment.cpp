#include <eikonal/eikonal.hpp>

#include "cli/inputs/input.hpp"
#include "cli/outputs/output.hpp"
#include "support/figure.hpp"
#include "support/image.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <utility>
#include <vector>

namespace cli {
namespace {

/// Red, green and blue, with 16 bits each, since an image of labels may need them all.
using Rgb = std::int64_t;
using Colors = Eigen::ArrayX<Rgb>;

Rgb color_at(const pictures::Image& image, Index u) {
  return std::llround((65535 * image.pixels.row(u))
                          .array()
                          .round()
                          .matrix()
                          .dot(Eigen::RowVector3d(0x1p32, 0x1p16, 1)));
}

/// As 0xRRGGBB.
unsigned narrowed(Rgb color) {
  return static_cast<unsigned>((color / (1LL << 40) * 65536) + (color / (1 << 24) % 256 * 256) +
                               (color / 256 % 256));
}

/// The color of each pixel that a stroke covers, and −1 elsewhere. Strokes lie on a transparent
/// layer, on a copy of the photo, or on a plain background.
Colors stroke_colors(const pictures::Image& seeds, const pictures::Image& photo) {
  Colors colors(seeds.pixels.rows());
  std::map<Rgb, Index> counts;
  for (Index u = 0; u < colors.size(); ++u) {
    ++counts[colors[u] = color_at(seeds, u)];
  }
  if (const Eigen::ArrayX<bool> painted = 2 * seeds.opacity.array() > seeds.opacity.maxCoeff();
      !painted.all()) {
    return painted.select(colors, -1);
  }
  const auto [background, count] =
      *std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; });
  const Eigen::ArrayX<bool> changed =
      (seeds.pixels - photo.pixels).cwiseAbs().rowwise().maxCoeff().array() > 0.02;
  const bool is_copy = colors.size() - changed.count() > count;
  return is_copy ? changed.select(colors, -1).eval() : (colors != background).select(colors, -1);
}

/// Refuses a stroke that is all blended edge, and so would be lost.
void require_solid_strokes(const Colors& strokes, const Eigen::VectorXi& labels, Index width) {
  Eigen::ArrayX<bool> lost = strokes >= 0 && labels.array() < 0;
  std::vector<Index> kept;
  for (Index u = 0; u < labels.size(); ++u) {
    if (labels[u] >= 0) {
      kept.push_back(u);
    }
  }
  while (!kept.empty()) {
    const Index u = kept.back();
    kept.pop_back();
    for (Index k = 0; k < 9; ++k) {
      const Index x = (u % width) + (k % 3) - 1;
      const Index v = (((u / width) + (k / 3) - 1) * width) + x;
      if (x >= 0 && x < width && v >= 0 && v < lost.size() && std::exchange(lost[v], false)) {
        kept.push_back(v);
      }
    }
  }
  if (const Index u = std::ranges::find(lost, true) - lost.begin(); u < lost.size()) {
    refuse("--seeds has a stroke of no solid color at x = ", u % width, ", y = ", u / width,
           "; paint it wider, or with a hard brush, and save as PNG");
  }
}

/// The labels that an image of scribbles gives, and the color of each.
struct Scribbles {
  Eigen::VectorXi labels;
  std::vector<Rgb> colors;

  Scribbles(const pictures::Image& seeds, const pictures::Image& photo) {
    const Colors strokes = stroke_colors(seeds, photo);
    const auto pixels = strokes.reshaped(seeds.shape[1], seeds.shape[0]).eval();
    // A brush blends colors along its edge. A true color has a pixel with no other color around it.
    std::set<Rgb> solid;
    for (Index y = 0; y < pixels.cols(); ++y) {
      for (Index x = 0; x < pixels.rows(); ++x) {
        const auto around =
            pixels(Eigen::seq(std::max<Index>(x - 1, 0), std::min(x + 1, pixels.rows() - 1)),
                   Eigen::seq(std::max<Index>(y - 1, 0), std::min(y + 1, pixels.cols() - 1)));
        if (pixels(x, y) >= 0 && (around < 0 || around == pixels(x, y)).all()) {
          solid.insert(pixels(x, y));
        }
      }
    }
    colors.assign(solid.begin(), solid.end());
    labels = strokes.unaryExpr([&](Rgb color) {
      const auto found = std::ranges::lower_bound(colors, color);
      return found != colors.end() && *found == color ? static_cast<int>(found - colors.begin())
                                                      : -1;
    });
    require_solid_strokes(strokes, labels, seeds.shape[1]);
  }

  /// The strokes' own colors, or the standard class colors if some would be equal in 8 bits.
  [[nodiscard]] std::vector<pictures::Color> palette() const {
    std::set<unsigned> distinct;
    std::ranges::transform(colors, std::inserter(distinct, distinct.end()), narrowed);
    std::vector<pictures::Color> result;
    result.reserve(colors.size());
    for (Index label = 0; const Rgb color : colors) {
      result.push_back(distinct.size() == colors.size() ? pictures::hex_color(narrowed(color))
                                                        : pictures::class_color(label++));
    }
    return result;
  }
};

}  // namespace

void segment(const Arguments& arguments) {
  const Output output(arguments.field_path(), "--output", ".csv .png .npy");
  const Output plot = plot_output(arguments);
  const pictures::Image photo = pictures::read_image(read_input(arguments.input));
  const pictures::Image seeds = pictures::read_image(ek::read_file(arguments.seeds));
  if (seeds.shape != photo.shape) {
    refuse(arguments.seeds, " is ", seeds.shape[1], " x ", seeds.shape[0], " pixels; it must be ",
           photo.shape[1], " x ", photo.shape[0], ", as the image is");
  }
  const Scribbles scribbles(seeds, photo);
  if (scribbles.colors.empty() || scribbles.colors.size() > 64) {
    refuse(arguments.seeds, " has strokes of ", scribbles.colors.size(),
           " colors; paint 1 to 64 solid ones on a "
           "transparent or plain background, and save as PNG");
  }
  Words regions;
  for (int label = 0; const Rgb color : scribbles.colors) {
    // An 8-bit channel is widened by repeating its byte.
    const bool has_8_bits = ((color ^ (color / 256)) & 0x00FF'00FF'00FF) == 0;
    regions.push_back(concat("region ", label, ": #",
                             has_8_bits ? formatted("%06X", narrowed(color))
                                        : formatted("%012llX", static_cast<long long>(color))));
    say(arguments, regions.back(), ", ", (scribbles.labels.array() == label).count(),
        " seed pixels");
    ++label;
  }

  const Eigen::VectorXi labels = ek::segment(photo.shape, photo.pixels, scribbles.labels,
                                             {arguments.smoothing,
                                              {.patch_radius = arguments.patch_radius,
                                               .contrast = arguments.contrast,
                                               .threads = arguments.threads}})
                                     .labels;
  const Index width = photo.shape[1];
  if (output.format() == ".csv") {
    output.save_csv(labels.cast<double>().reshaped<Eigen::RowMajor>(photo.shape[0], width));
  } else if (output.format() == ".npy") {
    output.save([&](const std::string& path) { ek::write_npy(path, labels, photo.shape); });
  } else {
    const std::vector<pictures::Color> palette = scribbles.palette();
    pictures::Canvas canvas(width, photo.shape[0]);
    for (Index u = 0; u < labels.size(); ++u) {
      canvas.blend(u % width, u / width, palette.at(static_cast<std::size_t>(labels[u])));
    }
    output.save([&](const std::string& path) { canvas.save_png(path); });
  }
  if (plot.is_wanted()) {
    const Eigen::VectorXd light =
        (scribbles.labels.array() < 0).select(0.3 + photo.pixels.rowwise().mean().array(), 0.15);
    const auto figure = pictures::grid_figure({photo.shape}, labels.cast<double>(), {},
                                              {.classes = true, .legend = regions}, light);
    plot.save([&](const std::string& path) { figure.save(path); });
  }
}

}  // namespace cli
