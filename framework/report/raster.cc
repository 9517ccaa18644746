#include "report/raster.h"

#include "runtime/ranks.h"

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
      channels(n_channels * width * height, -HUGE_VALF) {}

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
    const auto x = static_cast<unsigned>(std::clamp(along(0), 0.0, width - 1.0)),
               y = static_cast<unsigned>(std::clamp(along(1), 0.0, height - 1.0));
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
  for (std::size_t k = 0; k < drawn.size(); k += n_channels + 1) {
    const double *other = &drawn[k + 1];
    float *own = &channels[static_cast<std::size_t>(drawn[k])];
    const float mark = std::max(own[edge], static_cast<float>(other[edge]));
    if (other[depth] > own[depth])
      std::copy_n(other, n_channels, own);
    own[edge] = mark;
  }
}

Picture Raster::picture(const std::string &title, std::size_t value, bool with_edges) const {
  Picture result = {title, width, {}, HUGE_VAL, -HUGE_VAL};
  for (std::size_t k = first_value + value; k < channels.size(); k += n_channels)
    if (std::isfinite(channels[k])) {
      result.low = std::min<double>(result.low, channels[k]);
      result.high = std::max<double>(result.high, channels[k]);
    }
  for (std::size_t first = 0; result.low <= result.high && first < channels.size();
       first += n_channels) {
    const float *pixel = &channels[first], own = pixel[first_value + value];
    Colour colour =
        !std::isfinite(own)
            ? Colour{225, 228, 232}
            : colour_at(result.high > result.low ? (own - result.low) / (result.high - result.low)
                                                 : 0.85);
    const double light = with_edges && pixel[edge] >= pixel[depth] ? 0.35 : pixel[brightness];
    for (unsigned char &part : colour)
      part = pixel[depth] == -HUGE_VALF ? 255 : static_cast<unsigned char>(part * light);
    result.pixels.push_back(colour);
  }
  return result;
}

} // namespace convecta::internal
