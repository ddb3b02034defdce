#include "support/figure.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace pictures {
namespace {

constexpr Index margin = 24;
constexpr Index bar_space = 170;
constexpr Index least_height = 240;
constexpr std::size_t longest_name = 24;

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

/// The round numbers from `low` to `high`, at most about `count` of them.
std::vector<double> ticks(double low, double high, double count) {
  std::vector<double> values;
  const double step = round_step((high - low) / std::max(count, 1.0));
  for (int k = 0; k <= count && (std::ceil(low / step) + k) * step <= high + (1e-9 * step); ++k) {
    values.push_back(((std::ceil(low / step) + k) * step) + 0.0);
  }
  return values;
}

std::string tick_label(double value) {
  std::ostringstream number;
  number.precision(10);
  number << value;
  return number.str();
}

Index side_width(const Style& style) {
  std::size_t longest = 0;
  for (const std::string& name : style.legend) {
    longest = std::max(longest, std::min(name.size(), longest_name));
  }
  const auto legend = static_cast<Index>(longest > 0 ? 50 + (11 * longest) : 0);
  return style.classes ? legend : bar_space;
}

}  // namespace

Figure::Figure(const Raster& raster, const Style& style)
    : corner_(style.axes.empty() ? margin : 110, style.axes.empty() ? margin : 44),
      canvas_(corner_.x() + raster.values.rows() + margin + side_width(style) +
                  (raster.backdrop.size() > 0 ? bar_space : 0),
              corner_.y() + std::max(raster.values.cols(), least_height) +
                  (style.axes.empty() ? margin : 70)),
      projection_(raster.projection),
      origin_(raster.origin.array() + corner_.cast<double>()),
      is_hidden_(raster.is_hidden) {
  const eikonal::ColorMap colors(raster.values);
  const bool has_backdrop = raster.backdrop.size() > 0;
  const eikonal::ColorMap range(raster.backdrop);
  const Paint grays = [&](double value) {
    const double share = (value - range.low()) / (range.high() - range.low());
    return gray(std::isfinite(value) ? static_cast<float>(0.58 + (0.38 * share)) : 0.25F);
  };
  for (Index y = 0; y < raster.values.cols(); ++y) {
    for (Index x = 0; x < raster.values.rows(); ++x) {
      const double value = raster.values(x, y);
      const bool is_class = style.classes && std::isfinite(value) && value >= 0;
      const Color own =
          is_class ? class_color(std::lround(value)) : colors(style.classes ? NAN : value);
      const Color color = has_backdrop ? grays(raster.backdrop(x, y)) : own;
      if (!std::isnan(value)) {
        canvas_.blend(x + corner_.x(), y + corner_.y(),
                      color * static_cast<float>(raster.light(x, y)));
      }
    }
  }
  const Index left = corner_.x() + raster.values.rows() + margin;
  if (style.classes) {
    draw_legend(raster, style.legend);
  } else if (has_backdrop) {
    draw_isolines(raster.contours, colors, 1.5, 1);
    draw_bar(left, raster.values.cols(), colors, colors, style.label);
    draw_bar(left + bar_space, raster.values.cols(), range, grays, raster.backdrop_label);
  } else {
    draw_isolines(raster.contours, [](double) { return gray(1); }, 1.1, 0.75);
    draw_bar(left, raster.values.cols(), colors, colors, style.label);
  }
  for (Index direction = 0; direction < std::ssize(style.axes); ++direction) {
    draw_axis(raster, direction, style.axes);
  }
}

void Figure::marks(const eikonal::Matrix<double>& points) {
  for (Index i = 0; i < points.rows() && points.rows() <= 64; ++i) {
    const Position place = position(points.row(i));
    canvas_.line(place, place, 15, gray(1));
    canvas_.line(place, place, 10, {0.85F, 0.1F, 0.1F});
  }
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

void Figure::draw_isolines(const Eigen::ArrayXXd& field, const Paint& paint, double width,
                           double opacity) {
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
      if (gradient > 1e-4 * step && gradient < step / 3 && pixels_away < width) {
        canvas_.blend(x + corner_.x(), y + corner_.y(), paint(field(x, y)),
                      std::min(opacity * (width - pixels_away), 1.0));
      }
    }
  }
}

void Figure::draw_bar(Index left, Index height, const eikonal::ColorMap& range, const Paint& paint,
                      const std::string& label) {
  const double low = range.low();
  const double high = range.high();
  const Index top = corner_.y() + 40;
  const Index length = std::max(height, least_height) - 50;
  for (Index y = 0; y <= length; ++y) {
    for (Index x = left; x < left + 22; ++x) {
      canvas_.blend(
          x, top + y,
          paint(high - ((high - low) * static_cast<double>(y) / static_cast<double>(length))));
    }
  }
  canvas_.text({left, corner_.y() + 8}, label, 21);

  for (const double value : ticks(low, high, std::min(8.0, static_cast<double>(length) / 36))) {
    const double y =
        static_cast<double>(top) + (static_cast<double>(length) * (high - value) / (high - low));
    const auto x = static_cast<double>(left);
    canvas_.line({x + 22, y}, {x + 28, y}, 1.2, gray(0.1F));
    canvas_.text({x + 34, y}, tick_label(value), 19);
  }
}

void Figure::draw_legend(const Raster& raster, const std::vector<std::string>& names) {
  constexpr Index line = 26;
  const Index room = std::max(raster.values.cols(), least_height) / line;
  for (Index k = 0; k < std::min(std::ssize(names), room); ++k) {
    const Position place(corner_.x() + raster.values.rows() + margin,
                         corner_.y() + 12 + (line * k));
    if (k + 1 == room && std::ssize(names) > room) {
      canvas_.text(place, std::to_string(std::ssize(names) - k) + " more", 19);
    } else {
      canvas_.line(place, place, 18, class_color(k));
      canvas_.text(place + Position(18, 0), (names.begin() + k)->substr(0, longest_name), 19);
    }
  }
}

/// Along the bottom for direction 0, and else along the left side.
void Figure::draw_axis(const Raster& raster, Index direction,
                       const std::vector<std::string>& names) {
  Index axis = 0;
  projection_.row(direction).cwiseAbs().maxCoeff(&axis);
  const double scale = projection_(direction, axis);
  const Position size(raster.values.rows(), raster.values.cols());
  const Position start = corner_.cast<double>().matrix() + Position(-4, size.y() + 4);
  const Position end =
      start + (direction == 0 ? Position(size.x() + 4, 0) : Position(0, -size.y() - 4));
  canvas_.line(start, end, 1.2, gray(0.1F));
  const Eigen::Array2d range =
      (Eigen::Array2d(start[direction], end[direction]) - origin_[direction]) / scale;
  for (const double value :
       ticks(range.minCoeff(), range.maxCoeff(), size[direction] / (direction == 0 ? 110 : 60))) {
    Position place = start;
    place[direction] = origin_[direction] + (scale * value);
    const std::string label = tick_label(value);
    const double width = 10.3 * static_cast<double>(label.size());
    canvas_.line(place, place + (direction == 0 ? Position(0, 6) : Position(-6, 0)), 1.2,
                 gray(0.1F));
    canvas_.text(place + (direction == 0 ? Position(-width / 2, 20) : Position(-width - 10, 0)),
                 label, 19);
  }
  canvas_.text(direction == 0 ? Position(((start + end) / 2) + Position(-10, 46))
                              : Position(end + Position(-30, -24)),
               *(names.begin() + axis), 21);
}

}  // namespace pictures
