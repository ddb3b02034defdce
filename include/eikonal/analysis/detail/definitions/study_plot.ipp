#pragma once

#include <eikonal/core/detail/quoting.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal {

namespace detail {

/// A logarithmic axis, from values to pixels.
class LogAxis {
 public:
  LogAxis(double first_pixel, double last_pixel) : first_(first_pixel), last_(last_pixel) {}

  void include(double value) {
    low_ = std::min(low_, std::log10(value) - 0.06);
    high_ = std::max(high_, std::log10(value) + 0.06);
  }

  double operator()(double value) const {
    return std::round(10 * std::lerp(first_, last_, (std::log10(value) - low_) / (high_ - low_))) /
           10;
  }

  /// Round values: the shorter the axis, the more of them to a decade.
  [[nodiscard]] std::vector<double> ticks() const {
    std::vector<double> multiples{1};
    if (high_ - low_ < 3) {
      multiples = high_ - low_ < 1 ? std::vector<double>{1, 1.5, 2, 3, 4, 6, 8}
                                   : std::vector<double>{1, 2, 5};
    }
    std::vector<double> values;
    for (auto decade = std::lround(std::floor(low_)); static_cast<double>(decade) <= high_;
         decade += 1 + std::lround((high_ - low_) / 16)) {
      for (const double multiple : multiples) {
        const double place = static_cast<double>(decade) + std::log10(multiple);
        if (place >= low_ && place <= high_) {
          values.push_back(std::pow(10, place));
        }
      }
    }
    return values;
  }

 private:
  double first_;
  double last_;
  double low_ = infinity<double>;
  double high_ = -infinity<double>;
};

inline std::string svg_line(double x1, double y1, double x2, double y2, std::string_view color,
                            std::string_view more = "") {
  return concat("<path d='M", x1, " ", y1, "L", x2, " ", y2, "' stroke='", color, "' ", more,
                "/>\n");
}

inline std::string svg_text(double x, double y, std::string_view text, std::string_view more = "") {
  return concat("<text x='", x, "' y='", y, "' ", more, ">", xml_text(text), "</text>\n");
}

}  // namespace detail

EIKONAL_INLINE std::string to_svg(const std::vector<Study>& studies) {
  using detail::concat;
  using detail::svg_line;
  using detail::svg_text;
  if (studies.empty()) {
    detail::refuse("studies is empty; give at least one");
  }
  detail::LogAxis x(80, 520);
  detail::LogAxis y(380, 20);
  std::vector<OrderFit> fits;
  for (const Study& study : studies) {
    fits.push_back(study.fit());  // Refuses what has no logarithm.
    for (const Measurement& run : study.measurements) {
      x.include(run.scale);
      y.include(run.error);
    }
  }
  std::string svg =
      concat("<svg xmlns='http://www.w3.org/2000/svg' width='860' height='",
             std::max<std::size_t>(440, 70 + (44 * studies.size())),
             "' font-family='sans-serif' font-size='13'>\n<rect width='100%' height='100%' "
             "fill='white'/>\n"
             "<clipPath id='frame'><rect x='80' y='20' width='440' height='360'/></clipPath>\n");
  for (const double tick : x.ticks()) {
    svg += svg_line(x(tick), 20, x(tick), 380, "#e4e4e4") +
           svg_text(x(tick), 398, detail::rounded(tick), "text-anchor='middle'");
  }
  for (const double tick : y.ticks()) {
    svg += svg_line(80, y(tick), 520, y(tick), "#e4e4e4") +
           svg_text(73, y(tick) + 4, detail::rounded(tick), "text-anchor='end'");
  }
  svg += "<rect x='80' y='20' width='440' height='360' fill='none' stroke='#444'/>\n";
  svg += svg_text(300, 425, studies.front().scale_name, "text-anchor='middle'");
  svg += svg_text(-200, 20, "error", "text-anchor='middle' transform='rotate(-90)'");

  constexpr std::array<std::string_view, 7> colors{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                   "#e69f00", "#56b4e9", "#555555"};
  double legend = 34;
  bool any_proved = false;
  for (std::size_t k = 0; const Study& study : studies) {
    const std::string_view color = colors[k % colors.size()];
    const OrderFit fit = fits[k++];
    const auto [finest, coarsest] = std::minmax_element(
        study.measurements.begin(), study.measurements.end(),
        [](const Measurement& a, const Measurement& b) { return a.scale < b.scale; });
    const auto slope = [&, from = coarsest->scale, to = finest->scale](double order,
                                                                       std::string_view style) {
      const double start = fit.constant * std::pow(from, fit.order);
      return svg_line(x(from), y(start), x(to), y(start * std::pow(to / from, order)), color,
                      concat("clip-path='url(#frame)' ", style));
    };
    const bool is_proved = !std::isnan(study.proved_order);
    any_proved = any_proved || is_proved;
    svg += slope(fit.order, "stroke-width='1.8'") +
           (is_proved ? slope(study.proved_order, "stroke-dasharray='5 4'") : "");
    for (const Measurement& run : study.measurements) {
      svg += concat("<circle cx='", x(run.scale), "' cy='", y(run.error), "' r='3' fill='", color,
                    "' fill-opacity='0.7'/>\n");
    }
    svg += svg_line(540, legend - 4, 566, legend - 4, color, "stroke-width='3'") +
           svg_text(574, legend, study.label.empty() ? "measured" : study.label);
    svg += svg_text(574, legend + 17,
                    concat("order ", detail::rounded(fit.order), " \xc2\xb1 ",
                           detail::rounded(fit.high - fit.order, 1),
                           is_proved ? ", proved " + detail::rounded(study.proved_order) : ""),
                    "fill='#555'");
    legend += 44;
  }
  if (any_proved) {
    svg += svg_line(540, legend - 4, 566, legend - 4, "#444", "stroke-dasharray='5 4'") +
           svg_text(574, legend, "proved slope");
  }
  return svg + "</svg>\n";
}

}  // namespace eikonal
