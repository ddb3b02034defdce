#pragma once

#include <Eigen/Core>

#include <filesystem>
#include <string>

namespace pictures {

using Eigen::Index;

/// Red, green and blue in [0, 1].
using Color = Eigen::Array3f;

/// Pixels to the right of and below the top left corner.
using Position = Eigen::Vector2d;

inline Color gray(float level) { return Color::Constant(level); }

/// From 0xRRGGBB.
inline Color hex_color(unsigned rgb) {
  return Eigen::Array3<unsigned>(rgb >> 16U, (rgb >> 8U) & 255U, rgb & 255U).cast<float>() / 255;
}

/// Colors that are told apart easily, for classes numbered from 0.
Color class_color(Index label);

/// A white RGB image to draw on, with anti-aliasing.
class Canvas {
 public:
  Canvas(Index width, Index height);

  /// Paints one pixel. Those outside the image are ignored.
  void blend(Index x, Index y, const Color& color, double opacity = 1);

  /// A stroke with round ends; a disk if `from` equals `to`.
  void line(const Position& from, const Position& to, double width, const Color& color);

  /// Text that starts at `left` and is centered on it vertically.
  void text(const Position& left, const std::string& words, double height);

  /// The file appears whole or not at all. Throws `eikonal::FileError`.
  void save_png(const std::filesystem::path& path) const;

 private:
  void block_text(const Position& left, std::string words, double height);

  Index width_;
  Index height_;
  Eigen::Array3Xf pixels_;
};

}  // namespace pictures
