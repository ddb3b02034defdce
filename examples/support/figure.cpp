#include "support/figure.hpp"

#include <eikonal/io/color_map.hpp>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <utility>

namespace pictures {
namespace {

constexpr Index margin = 24;
constexpr Index bar_space = 170;
constexpr Index least_height = 240;

/// The least of 1, 2 and 5 times a power of ten that is at least `rough`.
double round_step(double rough) {
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  for (const double multiple : {1, 2, 5}) {
    if (multiple * decade >= rough) {
      return multiple * decade;
    }
  }
  return 10 * decade;
}

}  // namespace

Figure::Figure(const Raster& raster, const Style& style)
    : canvas_(raster.values.rows() + (2 * margin) + (style.classes ? 0 : bar_space),
              std::max(raster.values.cols(), least_height) + (2 * margin)),
      projection_(raster.projection),
      origin_(raster.origin.array() + margin),
      is_hidden_(raster.is_hidden) {
  const eikonal::ColorMap colors(raster.values);
  for (Index y = 0; y < raster.values.cols(); ++y) {
    for (Index x = 0; x < raster.values.rows(); ++x) {
      const double value = raster.values(x, y);
      const bool is_class = style.classes && std::isfinite(value) && value >= 0;
      const Color color =
          is_class ? class_color(std::lround(value)) : colors(style.classes ? NAN : value);
      if (!std::isnan(value)) {
        canvas_.blend(x + margin, y + margin, color * static_cast<float>(raster.light(x, y)));
      }
    }
  }
  if (!style.classes) {
    draw_isolines(raster.contours);
    draw_color_bar(raster, colors.low(), colors.high(), style.label);
  }
}

void Figure::mark(const Eigen::VectorXd& point) {
  canvas_.line(position(point), position(point), 15, gray(1));
  canvas_.line(position(point), position(point), 10, {0.85F, 0.1F, 0.1F});
}

void Figure::curve(const eikonal::Matrix<double>& points) {
  for (Index i = 1; i < points.rows(); ++i) {
    const bool is_hidden = is_hidden_ && is_hidden_((points.row(i - 1) + points.row(i)) / 2);
    canvas_.line(position(points.row(i - 1)), position(points.row(i)), is_hidden ? 0.1 : 1.8,
                 {0.9F, 0.2F, 0.15F});
  }
}

Position Figure::position(const Eigen::VectorXd& point) const {
  return (projection_ * point) + origin_;
}

void Figure::draw_isolines(const Eigen::ArrayXXd& field) {
  const eikonal::ColorMap range(field);
  const double step = round_step((range.high() - range.low()) / 24);
  // The gentler of the two one-sided slopes, so that an occluding edge draws no line.
  const auto slope = [](double before, double here, double after) {
    return std::fmin(std::abs(here - before), std::abs(after - here));
  };
  for (Index y = 1; y + 1 < field.cols(); ++y) {
    for (Index x = 1; x + 1 < field.rows(); ++x) {
      const double gradient = std::hypot(slope(field(x - 1, y), field(x, y), field(x + 1, y)),
                                         slope(field(x, y - 1), field(x, y), field(x, y + 1)));
      const double pixels_away = std::abs(std::remainder(field(x, y), step)) / gradient;
      if (gradient > 1e-4 * step && gradient < step / 3 && pixels_away < 1.1) {
        canvas_.blend(x + margin, y + margin, gray(1), 0.75 * (1.1 - pixels_away));
      }
    }
  }
}

void Figure::draw_color_bar(const Raster& raster, double low, double high,
                            const std::string& label) {
  const Index left = raster.values.rows() + (2 * margin);
  const eikonal::ColorMap colors(Eigen::Vector2d(0, 1));
  const Index top = margin + 40;
  const Index length = std::max(raster.values.cols(), least_height) - 50;
  for (Index y = 0; y <= length; ++y) {
    for (Index x = left; x < left + 22; ++x) {
      canvas_.blend(x, top + y, colors(1 - (static_cast<double>(y) / static_cast<double>(length))));
    }
  }
  canvas_.text({left, margin + 8}, label, 21);

  const double step = round_step((high - low) / std::min(8.0, static_cast<double>(length) / 36));
  for (Index tick = std::llround(std::ceil(low / step)); static_cast<double>(tick) * step <= high;
       ++tick) {
    const double value = static_cast<double>(tick) * step;
    const double y = top + (static_cast<double>(length) * (high - value) / (high - low));
    const auto x = static_cast<double>(left);
    canvas_.line({x + 22, y}, {x + 28, y}, 1.2, gray(0.1F));
    std::ostringstream number;
    number.precision(10);
    number << value;
    canvas_.text({x + 34, y}, number.str(), 19);
  }
}

}  // namespace pictures
