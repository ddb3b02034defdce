#include <eikonal/eikonal.hpp>

#include "cli/input.hpp"
#include "cli/output.hpp"
#include "support/figure.hpp"
#include "support/image.hpp"

#include <algorithm>
#include <map>

namespace cli {
namespace {

/// Whether most of an image has the color of one of its corners.
bool is_flat(const pictures::Image& image) {
  const auto covers_most = [&](Index u) {
    return 2 * (image.pixels.rowwise() - image.pixels.row(u))
                   .cwiseAbs()
                   .rowwise()
                   .maxCoeff()
                   .cwiseEqual(0)
                   .count() >
           image.pixels.rows();
  };
  return covers_most(0) || covers_most(image.pixels.rows() - 1);
}

/// The labels that an image of scribbles gives, and the color of each.
struct Scribbles {
  Eigen::VectorXi labels;
  std::vector<unsigned> colors;

  Scribbles(const pictures::Image& seeds, const pictures::Image& photo)
      : labels(Eigen::VectorXi::Constant(seeds.pixels.rows(), -1)) {
    const auto color_at = [&](Index u) {
      return static_cast<unsigned>((255 * seeds.pixels.row(u))
                                       .array()
                                       .round()
                                       .matrix()
                                       .dot(Eigen::RowVector3d(65536, 256, 1)));
    };
    // Strokes lie on a transparent layer, on a copy of the photo, or on a plain background.
    Eigen::ArrayX<bool> painted = seeds.opacity.array() >= 0.5;
    const Eigen::ArrayX<bool> changed =
        (seeds.pixels - photo.pixels).cwiseAbs().rowwise().maxCoeff().array() > 0.02;
    const bool is_layer = !painted.all();
    const bool is_copy = !is_layer && 2 * changed.count() < changed.size() && !is_flat(seeds);
    painted = is_copy ? changed : painted;

    std::map<unsigned, Index> counts;
    for (Index u = 0; u < labels.size(); ++u) {
      counts[color_at(u)] += painted[u] ? 1 : 0;
    }
    const auto commonest = [&] {
      return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; });
    };
    if (!is_layer && !is_copy) {
      commonest()->second = 0;
    }
    // A soft brush blends many rare colors along its edge.
    const bool is_soft =
        std::ranges::count_if(counts, [](const auto& entry) { return entry.second > 0; }) > 16;
    const Index least = is_soft ? commonest()->second / 20 : 0;
    for (const auto& [color, count] : counts) {
      if (count > least) {
        colors.push_back(color);
      }
    }
    for (Index u = 0; u < labels.size(); ++u) {
      const auto found = std::ranges::lower_bound(colors, color_at(u));
      labels[u] = painted[u] && found != colors.end() && *found == color_at(u)
                      ? static_cast<int>(found - colors.begin())
                      : -1;
    }
  }
};

}  // namespace

void segment(const Arguments& arguments) {
  const Output output(arguments.output, "--output", ".png .npy .csv");
  const Output plot(arguments.plot, "--plot", ".png");
  const InputFile file(arguments.input);
  const pictures::Image photo = pictures::decode_image(file.bytes, file.name);
  const pictures::Image seeds = pictures::read_image(arguments.seeds);
  if (seeds.shape != photo.shape) {
    refuse(arguments.seeds, " is ", seeds.shape[1], " x ", seeds.shape[0], " pixels; it must be ",
           photo.shape[1], " x ", photo.shape[0], ", as the image is");
  }
  const Scribbles scribbles(seeds, photo);
  if (scribbles.colors.empty() || scribbles.colors.size() > 64) {
    refuse(
        arguments.seeds, " has strokes of ", scribbles.colors.size(),
        " colors; paint 1 to 64 solid ones on a transparent or plain background, and save as PNG");
  }
  for (int label = 0; const unsigned color : scribbles.colors) {
    const auto hex = [color](unsigned shift) {
      return ek::detail::hex_byte(static_cast<char>(color >> shift));
    };
    say(arguments, "region ", label, ": #", hex(16), hex(8), hex(0), ", ",
        (scribbles.labels.array() == label).count(), " seed pixels");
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
    output.save_text(ek::detail::csv_bytes(
        labels.cast<double>().reshaped<Eigen::RowMajor>(photo.shape[0], width), {}));
  } else if (output.format() == ".npy") {
    output.save([&](const std::string& path) { ek::write_npy(path, labels, photo.shape); });
  } else {
    pictures::Canvas canvas(width, photo.shape[0]);
    for (Index u = 0; u < labels.size(); ++u) {
      canvas.blend(
          u % width, u / width,
          ek::detail::color_from_hex(scribbles.colors.at(static_cast<std::size_t>(labels[u]))));
    }
    output.save([&](const std::string& path) { canvas.save_png(path); });
  }
  if (plot.is_file()) {
    const Eigen::VectorXd light =
        (scribbles.labels.array() < 0).select(0.3 + photo.pixels.rowwise().mean().array(), 0.15);
    const auto figure =
        pictures::grid_figure({photo.shape}, labels.cast<double>(), {}, {.classes = true}, light);
    plot.save([&](const std::string& path) { figure.save(path); });
  }
}

}  // namespace cli
