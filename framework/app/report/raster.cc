#include "app/report/raster.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <algorithm>
#include <cmath>

namespace convecta::internal {

Colour colour_at(double share) {
  constexpr std::array<Colour, 5> stops = {
      {{36, 30, 104}, {38, 104, 168}, {44, 168, 150}, {168, 208, 84}, {252, 238, 132}}};
  const double place = std::clamp(share, 0.0, 1.0) * (stops.size() - 1);
  const std::size_t k = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  Colour colour;
  for (unsigned c = 0; c < 3; ++c)
    colour[c] = static_cast<unsigned char>(stops[k][c] + (place - static_cast<double>(k)) *
                                                             (stops[k + 1][c] - stops[k][c]));
  return colour;
}

Raster::Raster(unsigned width, unsigned height, std::size_t n_values)
    : width(width), height(height), n_channels(first_value + n_values),
      channels(n_channels * width * height, -HUGE_VALF), extremes(2 * n_values, -HUGE_VAL) {}

void Raster::fill(const Corner &a, const Corner &b, const Corner &c, double light) {
  const auto twice_area = [](const Corner &p, const Corner &q, double x, double y) {
    return (q.place[0] - p.place[0]) * (y - p.place[1]) -
           (q.place[1] - p.place[1]) * (x - p.place[0]);
  };
  const auto span = [&](unsigned d, unsigned size) {
    const auto [low, high] = std::minmax({a.place[d], b.place[d], c.place[d]});
    return std::pair(static_cast<int>(std::max(std::ceil(low - 0.5), 0.0)),
                     static_cast<int>(std::min(high + 0.5, 1.0 * size)));
  };
  const double whole = twice_area(a, b, c.place[0], c.place[1]);
  if (!std::isnormal(whole))
    return;
  for (const Corner *corner : {&a, &b, &c})
    for (std::size_t k = 0; k < extremes.size(); ++k)
      if (const double value = corner->values[k / 2]; std::isfinite(value))
        extremes[k] = std::max(extremes[k], k % 2 == 0 ? -value : value);
  for (auto [y, y_end] = span(1, height); y < y_end; ++y)
    for (auto [x, x_end] = span(0, width); x < x_end; ++x) {
      const double u = twice_area(b, c, x + 0.5, y + 0.5) / whole,
                   v = twice_area(c, a, x + 0.5, y + 0.5) / whole, w = 1 - u - v;
      float *pixel = &channels[n_channels * (y * width + x)];
      const auto nearness = static_cast<float>(u * a.place[2] + v * b.place[2] + w * c.place[2]);
      if (std::min({u, v, w}) < -1e-6 || nearness <= pixel[depth])
        continue;
      pixel[depth] = nearness;
      pixel[brightness] = static_cast<float>(light);
      for (std::size_t k = 0; k < a.values.size(); ++k)
        pixel[first_value + k] = static_cast<float>(a.values[k] + v * (b.values[k] - a.values[k]) +
                                                    w * (c.values[k] - a.values[k]));
    }
}

void Raster::stroke(const std::array<double, 3> &from, const std::array<double, 3> &to,
                    double slack) {
  const double length = std::max(std::abs(to[0] - from[0]), std::abs(to[1] - from[1]));
  if (!(length < width + height))
    return;
  for (unsigned k = 0, n = static_cast<unsigned>(length) + 1; k <= n; ++k) {
    const auto along = [&](unsigned d) { return from[d] + (to[d] - from[d]) * k / n; };
    const auto x = static_cast<unsigned>(std::clamp(along(0) + 0.01, 0.0, width - 1.0)),
               y = static_cast<unsigned>(std::clamp(along(1) + 0.01, 0.0, height - 1.0));
    float &mark = channels[n_channels * (y * width + x) + edge];
    mark = std::max(mark, static_cast<float>(along(2) + slack));
  }
}

void Raster::merge() {
  std::vector<double> drawn;
  for (std::size_t first = 0; !ranks::is_first() && first < channels.size(); first += n_channels)
    if (std::max(channels[first + depth], channels[first + edge]) > -HUGE_VALF) {
      drawn.push_back(static_cast<double>(first));
      drawn.insert(drawn.end(), &channels[first], &channels[first] + n_channels);
    }
  drawn = ranks::gather(drawn);
  extremes = ranks::max(extremes);
  for (std::size_t k = 0; k < drawn.size(); k += n_channels + 1) {
    const double *other = &drawn[k + 1];
    float *own = &channels[static_cast<std::size_t>(drawn[k])];
    const float mark = std::max(own[edge], static_cast<float>(other[edge]));
    if (other[depth] > own[depth])
      std::copy_n(other, n_channels, own);
    own[edge] = mark;
  }
}

PixelField Raster::field(std::size_t value) const {
  PixelField result = {width, {}};
  for (std::size_t k = first_value + value; k < channels.size(); k += n_channels)
    result.values.push_back(channels[k]);
  return result;
}

Picture Raster::picture(const std::string &title, std::size_t value, Lines lines) const {
  const bool with_edges = lines == Lines::edges;
  Picture result = {title, width, {}, -extremes[2 * value], extremes[2 * value + 1]};
  // A singular corner would leave all the rest in one colour.
  std::vector<float> samples;
  for (std::size_t k = first_value + value; k < channels.size(); k += 7 * n_channels)
    if (std::isfinite(channels[k]))
      samples.push_back(channels[k]);
  const auto quantile = [&](std::size_t rank) {
    std::nth_element(samples.begin(), samples.begin() + static_cast<std::ptrdiff_t>(rank),
                     samples.end());
    return samples[rank];
  };
  if (const std::size_t few = samples.size() / 200; few > 0 && !with_edges)
    if (const double low = quantile(few), high = quantile(samples.size() - few);
        low < high && high - low < 0.2 * (result.high - result.low)) {
      result.title += formatted(" (peaks from %.3g to %.3g)", result.low, result.high);
      result.low = low;
      result.high = high;
    }
  const std::vector<char> drawn = with_edges ? std::vector<char>()
                                  : lines == Lines::streamlines
                                      ? streamlines(field(value + 1), field(value + 2))
                                      : contour_lines(field(value), result.low, result.high);
  result.pixels.reserve(channels.size() / n_channels);
  std::array<Colour, 256> palette;
  for (std::size_t i = 0; i < palette.size(); ++i)
    palette[i] = colour_at(result.high > result.low ? static_cast<double>(i) / 255 : 0.85);
  constexpr unsigned scale_steps = 8;
  for (unsigned i = 0; i <= scale_steps; ++i)
    result.scale.push_back(colour_at(1.0 * i / scale_steps));
  const double per_value = result.high > result.low ? 255 / (result.high - result.low) : 0;
  for (std::size_t first = 0; result.low <= result.high && first < channels.size();
       first += n_channels) {
    const float *pixel = &channels[first], own = pixel[first_value + value];
    Colour colour = !std::isfinite(own) ? Colour{225, 228, 232}
                                        : palette[static_cast<std::size_t>(std::clamp(
                                              (own - result.low) * per_value, 0.0, 255.0))];
    // Lines are dark on a light colour, and light on a dark one.
    const bool is_line = with_edges ? pixel[edge] >= pixel[depth] : drawn[first / n_channels] != 0;
    const double light = !is_line ? pixel[brightness] : colour[1] > 100 ? 0.35 : 3;
    for (unsigned char &part : colour)
      part = pixel[depth] == -HUGE_VALF ? 255
                                        : static_cast<unsigned char>(std::min(part * light, 255.0));
    result.pixels.push_back(colour);
  }
  return result;
}

} // namespace convecta::internal
