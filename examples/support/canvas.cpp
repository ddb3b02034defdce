#include "support/canvas.hpp"

#include <eikonal/io/input_file.hpp>
#include <eikonal/io/output_file.hpp>

#include <stb_easy_font.h>
#include <stb_image_write.h>
#include <stb_truetype.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <vector>

namespace pictures {
namespace {

/// A common sans-serif font of this system, or nothing.
const std::string& system_font() {
  static const std::string font = [] {
    for (const char* path :
         {"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", "/usr/share/fonts/TTF/DejaVuSans.ttf",
          "/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf",
          "/System/Library/Fonts/Supplemental/Arial.ttf", "C:/Windows/Fonts/arial.ttf"}) {
      if (std::filesystem::exists(path)) {
        return eikonal::read_file(path).bytes;
      }
    }
    return std::string();
  }();
  return font;
}

/// The code points of UTF-8.
std::vector<int> letters_of(const std::string& text) {
  std::vector<int> letters;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const int ones = std::countl_one(byte);
    if (ones != 1 || letters.empty()) {
      letters.push_back(0);
    }
    letters.back() = (64 * (letters.back() % 0x10000)) + (byte % (128 >> std::min(ones, 7)));
  }
  return letters;
}

}  // namespace

Color class_color(Index label) {
  // Okabe and Ito's palette for color-blind readers, lighter and then darker as it repeats.
  static constexpr std::array<unsigned, 7> palette{0x56b4e9, 0xe69f00, 0x009e73, 0xcc79a7,
                                                   0xf0e442, 0x0072b2, 0xd55e00};
  const auto index = static_cast<std::size_t>(label);
  const Color color = hex_color(palette[index % palette.size()]);
  const std::array<Color, 3> shades{color, (color + 1) / 2, 0.7F * color};
  return shades[index / palette.size() % shades.size()];
}

Canvas::Canvas(Index width, Index height)
    : width_(width), height_(height), pixels_(Eigen::Array3Xf::Ones(3, width * height)) {}

void Canvas::blend(Index x, Index y, const Color& color, double opacity) {
  if (x >= 0 && x < width_ && y >= 0 && y < height_) {
    auto pixel = pixels_.col((y * width_) + x);
    pixel += static_cast<float>(std::clamp(opacity, 0.0, 1.0)) * (color - pixel);
  }
}

void Canvas::line(const Position& from, const Position& to, double width, const Color& color) {
  const Position along = to - from;
  const Eigen::Array2<Index> low = (from.cwiseMin(to).array() - width).cast<Index>().max(0);
  const Eigen::Array2<Index> high = (from.cwiseMax(to).array() + width + 1).cast<Index>();
  for (Index y = low.y(); y <= std::min(high.y(), height_); ++y) {
    for (Index x = low.x(); x <= std::min(high.x(), width_); ++x) {
      const Position offset =
          Position(static_cast<double>(x) + 0.5, static_cast<double>(y) + 0.5) - from;
      const double t = std::clamp(offset.dot(along) / (along.squaredNorm() + 1e-12), 0.0, 1.0);
      blend(x, y, color, ((width + 1) / 2) - (offset - (t * along)).norm());
    }
  }
}

void Canvas::text(const Position& left, const std::string& words, double height) {
  stbtt_fontinfo font;
  const auto* data = reinterpret_cast<const unsigned char*>(system_font().data());
  if (system_font().empty() || stbtt_InitFont(&font, data, 0) == 0) {
    block_text(left, words, height);
    return;
  }
  const float scale = stbtt_ScaleForPixelHeight(&font, static_cast<float>(height));
  double pen = left.x();
  for (const int letter : letters_of(words)) {
    Eigen::Array2i size;
    Eigen::Array2i corner;
    unsigned char* glyph = stbtt_GetCodepointBitmap(&font, scale, scale, letter, &size.x(),
                                                    &size.y(), &corner.x(), &corner.y());
    for (int i = 0; i < size.prod(); ++i) {
      blend(std::lround(pen) + corner.x() + (i % size.x()),
            std::lround(left.y() + (0.3 * height)) + corner.y() + (i / size.x()), gray(0.1F),
            glyph[i] / 255.0);
    }
    stbtt_FreeBitmap(glyph, nullptr);
    int advance = 0;
    stbtt_GetCodepointHMetrics(&font, letter, &advance, nullptr);
    pen += advance * double{scale};
  }
}

void Canvas::block_text(const Position& left, std::string words, double height) {
  std::ranges::replace_if(words, [](char c) { return c < ' ' || c > '~'; }, '?');
  std::vector<std::array<float, 16>> boxes(20 * words.size());  // Four corners of four numbers.
  boxes.resize(static_cast<std::size_t>(
      stb_easy_font_print(0, -4, words.data(), nullptr, boxes.data(),
                          static_cast<int>(boxes.size() * sizeof(boxes[0])))));
  const double scale = height / 12;
  for (const auto& box : boxes) {
    line(left + (scale * Position(box[0] + 0.5, box[1] + 0.5)),
         left + (scale * Position(box[8] - 0.5, box[9] - 0.5)), scale, gray(0.1F));
  }
}

void Canvas::save_png(const std::filesystem::path& path) const {
  const Eigen::Array3X<unsigned char> bytes = (pixels_.min(1) * 255).round().cast<unsigned char>();
  std::string png;
  const auto append = [](void* text, void* data, int size) {
    static_cast<std::string*>(text)->append(static_cast<char*>(data),
                                            static_cast<std::size_t>(size));
  };
  if (stbi_write_png_to_func(append, &png, static_cast<int>(width_), static_cast<int>(height_), 3,
                             bytes.data(), 0) == 0) {
    throw eikonal::FileError(path.string() + ": cannot encode the picture");
  }
  eikonal::OutputFile file(path);
  file.write(png);
  file.commit();
}

}  // namespace pictures
