#include "app/report/lines.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <optional>

namespace convecta::internal {
namespace {

/// In pixels, as x + i y.
using Spot = std::complex<double>;

/// A line starts at least this many pixels from all others, and ends within the second.
constexpr int starting_distance = 16, closest_approach = 5;

constexpr double tracing_step = 0.5;

/// Of the greatest speed. The direction of a slower flow is noise.
constexpr double slowest_share = 1e-6;

/// After Jobard and Lefer (1997): each line is followed both ways until it nears another.
class LineTracer {
public:
  LineTracer(const PixelField &right, const PixelField &down)
      : right(right), down(down), width(static_cast<int>(right.width)),
        height(static_cast<int>(right.values.size() / right.width)), drawn(right.values.size()),
        is_near(drawn), is_taken(drawn) {
    for (std::size_t i = 0; i < drawn.size(); ++i)
      if (const double speed = std::hypot(right.values[i], down.values[i]); std::isfinite(speed))
        slowest = std::max(slowest, slowest_share * speed);
  }

  std::vector<char> draw() {
    for (const int stride : {4 * starting_distance, starting_distance / 4})
      for (int y = stride / 2; y < height; y += stride)
        for (int x = stride / 2; x < width; x += stride)
          if (is_taken[index(Spot(x, y))] == 0)
            add_line(Spot(x, y));
    return drawn;
  }

private:
  std::size_t index(Spot spot) const {
    return std::lround(spot.imag()) * width + std::lround(spot.real());
  }

  std::optional<Spot> direction(Spot spot) const {
    const double x = std::floor(spot.real()), y = std::floor(spot.imag());
    if (!(x >= 0 && y >= 0 && x + 1 < width && y + 1 < height))
      return std::nullopt;
    Spot sum = 0;
    for (const Spot corner : {Spot(x, y), Spot(x + 1, y), Spot(x, y + 1), Spot(x + 1, y + 1)})
      sum += (1 - std::abs((spot - corner).real())) * (1 - std::abs((spot - corner).imag())) *
             Spot(right.values[index(corner)], down.values[index(corner)]);
    const double speed = std::sqrt(std::norm(sum));
    return std::isfinite(speed) && speed > slowest ? std::optional(sum / speed) : std::nullopt;
  }

  /// By the midpoint rule. Returns whether the line has closed.
  bool follow(Spot start, double step, std::vector<Spot> &line) const {
    const auto longest = static_cast<int>(3 * (width + height) / tracing_step);
    Spot spot = start;
    for (int count = 0; count < longest; ++count) {
      const std::optional<Spot> first = direction(spot),
                                middle = first ? direction(spot + step / 2 * *first) : first;
      if (!first || !middle || std::real(*first * std::conj(*middle)) < 0)
        break;
      spot += step * *middle;
      if (!direction(spot) || is_near[index(spot)] != 0)
        break;
      line.push_back(spot);
      // A line that comes round to itself has closed, or would wind up into a blot.
      const auto recent = static_cast<std::size_t>(2 * closest_approach / tracing_step);
      if (static_cast<std::size_t>(count) > recent && std::norm(spot - start) < 1)
        return true;
      for (std::size_t k = 2 * recent; k + 2 * recent < line.size(); k += closest_approach)
        if (static_cast<std::size_t>(count) > 2 * recent &&
            std::norm(spot - line[k]) < closest_approach * closest_approach)
          return true;
    }
    return false;
  }

  void add_line(Spot start) {
    std::vector<Spot> line;
    if (!follow(start, tracing_step, line))
      follow(start, -tracing_step, line);
    if (static_cast<double>(line.size()) * tracing_step < 2 * starting_distance)
      return;
    for (std::size_t k = 0; k < line.size(); ++k) {
      drawn[index(line[k])] = 1;
      if (k % closest_approach == 0)
        claim_around(line[k]);
    }
  }

  void claim_around(Spot centre) {
    const auto x = static_cast<int>(centre.real()), y = static_cast<int>(centre.imag());
    for (int j = std::max(y - starting_distance, 0); j < std::min(y + starting_distance, height);
         ++j)
      for (int i = std::max(x - starting_distance, 0); i < std::min(x + starting_distance, width);
           ++i) {
        const int square = (i - x) * (i - x) + (j - y) * (j - y), pixel = j * width + i;
        if (square < starting_distance * starting_distance)
          is_taken[pixel] = 1;
        if (square < closest_approach * closest_approach)
          is_near[pixel] = 1;
      }
  }

  const PixelField &right, &down;
  int width, height;
  double slowest = 0;
  std::vector<char> drawn, is_near, is_taken;
};

} // namespace

std::vector<char> contour_lines(const PixelField &field, double low, double high) {
  constexpr double noise = 1e-5, steps = 10, share_of_an_indicator = 0.9;
  const std::vector<float> &values = field.values;
  std::vector<char> drawn(values.size());
  if (!(high - low > noise * std::max(std::abs(low), std::abs(high))))
    return drawn;
  double n_finite = 0, n_at_ends = 0;
  for (const double value : values) {
    n_finite += std::isfinite(value) ? 1 : 0;
    n_at_ends += value == low || value == high ? 1 : 0;
  }
  const double n_bands = n_at_ends > share_of_an_indicator * n_finite ? 2 : steps;
  const auto band = [&](std::size_t i) {
    return std::clamp(std::floor(n_bands * (values[i] - low) / (high - low) + noise), 0.0,
                      n_bands - 1);
  };
  for (std::size_t i = 0; i < values.size(); ++i)
    for (const std::size_t next : {(i + 1) % field.width == 0 ? i : i + 1, i + field.width})
      if (next < values.size() && std::isfinite(values[i] + values[next]) && band(i) != band(next))
        drawn[i] = 1;
  return drawn;
}

std::vector<char> streamlines(const PixelField &right, const PixelField &down) {
  return LineTracer(right, down).draw();
}

} // namespace convecta::internal
