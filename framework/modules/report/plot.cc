#include "plot.h"

#include <convecta/advanced/text.h>

#include <algorithm>
#include <cmath>

namespace convecta::report {
namespace {

constexpr double plot_width = 520, plot_height = 290, left_margin = 78, right_margin = 22,
                 top_margin = 10, bottom_margin = 42;

/// Those of Okabe and Ito, which most colour-blind readers can tell apart.
constexpr std::array<const char *, 7> line_colours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                      "#e69f00", "#56b4e9", "#000000"};

class Axis {
public:
  Axis(const Plot &plot, unsigned index, double first_pixel, double last_pixel, double least_ratio)
      : first_pixel(first_pixel), last_pixel(last_pixel) {
    is_logarithmic = plot.scales[index] == Plot::Scale::logarithmic;
    measure(plot, index);
    if (plot.scales[index] == Plot::Scale::automatic && low > 0 && high >= least_ratio * low) {
      is_logarithmic = true;
      measure(plot, index);
    }
    const double size = std::max({std::abs(low), std::abs(high), is_logarithmic ? 1.0 : 0.0});
    const double margin = high - low > 1e-10 * size ? 0.03 * (high - low)
                          : size > 0                ? 0.01 * size
                                                    : 1;
    low -= margin;
    high += margin;
  }

  bool is_empty() const { return !(low < high) || !std::isfinite(high - low); }

  double pixel(double value) const {
    return first_pixel + (last_pixel - first_pixel) * (stretched(value) - low) / (high - low);
  }

  /// With their labels.
  std::vector<std::pair<double, std::string>> ticks() const {
    const bool by_decades = is_logarithmic && high - low > 1.5;
    const double from = is_logarithmic && !by_decades ? std::pow(10, low) : low,
                 to = is_logarithmic && !by_decades ? std::pow(10, high) : high;
    const double decade = std::pow(10, std::floor(std::log10((to - from) / 6))),
                 ratio = (to - from) / 6 / decade;
    const double step = std::max(decade * (ratio > 5   ? 10
                                           : ratio > 2 ? 5
                                                       : 2),
                                 by_decades ? 1.0 : 0.0);
    const int digits =
        static_cast<int>(std::log10(std::max(std::abs(from), std::abs(to)) / step)) + 3;
    std::vector<std::pair<double, std::string>> result;
    for (long i = std::lround(std::ceil(from / step)); static_cast<double>(i) * step <= to; ++i) {
      const double value =
          by_decades ? std::pow(10, static_cast<double>(i) * step) : static_cast<double>(i) * step;
      result.emplace_back(pixel(value), formatted("%.*g", std::max(digits, 5), value));
    }
    return result;
  }

  bool is_logarithmic;

private:
  double stretched(double value) const { return is_logarithmic ? std::log10(value) : value; }

  void measure(const Plot &plot, unsigned index) {
    low = HUGE_VAL;
    high = -HUGE_VAL;
    for (const Plot::Line &line : plot.lines)
      for (const std::array<double, 2> &point : line.points)
        if (const double value = stretched(point[index]); std::isfinite(value + point[1 - index])) {
          low = std::min(low, value);
          high = std::max(high, value);
        }
  }

  double first_pixel, last_pixel, low = 0, high = 0;
};

/// Points that fall on the last one's pixel are left out, so that a long run gives a small page.
std::string draw_line(const Plot::Line &line, const Axis &across, const Axis &up,
                      const char *colour) {
  std::string path, marks;
  double last_x = NAN, last_y = NAN;
  for (const std::array<double, 2> &point : line.points) {
    const double x = across.pixel(point[0]), y = up.pixel(point[1]);
    if (std::hypot(x - last_x, y - last_y) < 0.7)
      continue;
    if (std::isfinite(x + y) && line.is_joined)
      path += formatted("%c%.1f %.1f", std::isfinite(last_x + last_y) ? 'L' : 'M', x, y);
    if (std::isfinite(x + y) && (!line.is_joined || line.points.size() <= 20))
      marks += formatted(R"(<circle cx="%.1f" cy="%.1f" r="2.6"/>)", x, y);
    last_x = x;
    last_y = y;
  }
  return formatted(R"(<g fill="%s"><path fill="none" stroke="%s" stroke-width="1.6" d=")", colour,
                   colour) +
         path + "\"/>" + marks + "</g>";
}

} // namespace

std::string html_of(const Plot &plot) {
  const double right = plot_width - right_margin, bottom = plot_height - bottom_margin;
  const Axis across(plot, 0, left_margin, right, 1e3),
      up(plot, 1, bottom, top_margin, across.is_logarithmic ? 10 : 1e3);
  if (across.is_empty() || up.is_empty())
    return "";
  std::string svg = formatted(R"(<svg role="img" viewBox="0 0 %g %g" width="%g">)", plot_width,
                              plot_height, plot_width),
              key;
  for (const auto &[x, label] : across.ticks())
    svg += formatted(
        R"(<path stroke="#e3e7ec" d="M%.1f %gV%g"/><text x="%.1f" y="%g" text-anchor="middle">%s</text>)",
        x, top_margin, bottom, x, bottom + 16, label.c_str());
  for (const auto &[y, label] : up.ticks())
    svg += formatted(
        R"(<path stroke="#e3e7ec" d="M%g %.1fH%g"/><text x="%g" y="%.1f" text-anchor="end">%s</text>)",
        left_margin, y, right, left_margin - 5, y + 4, label.c_str());
  svg +=
      formatted(
          R"(<path fill="none" stroke="#8a94a3" d="M%g %gV%gH%g"/><text x="%g" y="%g" text-anchor="middle">)",
          left_margin, top_margin, bottom, right, (left_margin + right) / 2, plot_height - 6) +
      escaped_markup(plot.x_label) + "</text>";
  for (std::size_t i = 0; i < plot.lines.size(); ++i) {
    const char *colour =
        line_colours[(plot.lines[i].colour < 0 ? i : plot.lines[i].colour) % line_colours.size()];
    svg += draw_line(plot.lines[i], across, up, colour);
    if (!plot.lines[i].name.empty())
      key += formatted(R"(<span class="key"><span style="color: %s">%s</span> )", colour,
                       plot.lines[i].is_joined ? "&#9473;" : "&#9679;") +
             escaped_markup(plot.lines[i].name) + "</span> ";
  }
  return svg + "</svg>" + key;
}

} // namespace convecta::report
