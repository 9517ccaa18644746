#include "solvers/time/signal.h"

#include <algorithm>

namespace convecta::internal {
namespace {

/// A long expression gets fewer samples, so that they cost about that many operations.
constexpr std::size_t most_samples = 1 << 16, fewest_samples = 1 << 8, sampling_budget = 1 << 20;

/// No step could follow more.
constexpr std::size_t most_breaks = 200000;

/// A smaller range, as a share of the values, is round-off.
constexpr double least_range = 1e-12;

/// The slopes at a break are taken over this share of the pieces beside it.
constexpr double slope_reach = 1e-3;

double prominence(double top, double first, double last) {
  return std::max(top - std::max(first, last), std::min(first, last) - top);
}

} // namespace

Signal::Signal(Expression own_expression, std::vector<double> own_arguments, unsigned time_variable,
               Origin origin, double start, double end)
    : origin(std::move(origin)), expression(std::move(own_expression)),
      arguments(std::move(own_arguments)), time_variable(time_variable) {
  const std::size_t n =
      std::clamp(sampling_budget / expression.size(), fewest_samples, most_samples);
  std::vector<double> times(n + 1);
  for (std::size_t i = 0; i <= n; ++i)
    times[i] = start + (end - start) * static_cast<double>(i) / static_cast<double>(n);
  if (arguments.size() == 1)
    find_breaks(times);
  for (const Break &one : breaks)
    times.insert(times.end(), {one.before, one.after});
  std::sort(times.begin(), times.end());
  find_peaks(times);
  measure_breaks(start, end);
}

double Signal::value(double time) const {
  arguments[time_variable] = time;
  return expression.evaluate<double>([&](unsigned i) { return arguments[i]; });
}

std::vector<double> Signal::pieces(double time) const {
  value(time);
  std::vector<double> numbers;
  expression.append_pieces(numbers);
  return numbers;
}

/// Each is found by bisection, down to two neighbouring numbers.
void Signal::find_breaks(const std::vector<double> &times) {
  const double span = times.back() - times.front();
  std::vector<double> present = pieces(times[0]);
  std::size_t count = 0;
  for (std::size_t i = 1; i < times.size() && !present.empty(); ++i)
    for (double before = times[i - 1]; pieces(times[i]) != present && ++count < most_breaks;) {
      double after = times[i];
      while (after - before > 1e-18 * span && std::nextafter(before, after) < after) {
        const double middle = (before + after) / 2;
        (pieces(middle) == present ? before : after) = middle;
      }
      if (!breaks.empty() && after - breaks.back().before < time_resolution * span)
        breaks.back().after = after;
      else
        breaks.push_back({before, after});
      present = pieces(after);
      before = after;
    }
}

void Signal::find_peaks(const std::vector<double> &times) {
  double low = HUGE_VAL, high = -HUGE_VAL, last = NAN, trend = 0, reached = times[0];
  for (const double time : times) {
    const double now = value(time);
    if (!std::isfinite(now) || now == last)
      continue;
    low = std::min(low, now);
    high = std::max(high, now);
    if ((now - last) * trend < 0)
      peaks.push_back(reached);
    trend = now > last ? 1 : now < last ? -1 : 0;
    last = now;
    reached = time;
  }
  range = high - low;
  if (!(range > least_range * std::max(std::abs(low), std::abs(high)))) {
    peaks.clear();
    breaks.clear();
  }
}

void Signal::measure_breaks(double start, double end) {
  for (std::size_t k = 0; k < breaks.size(); ++k) {
    Break &one = breaks[k];
    const double earlier = k > 0 ? breaks[k - 1].after : start,
                 later = k + 1 < breaks.size() ? breaks[k + 1].before : end;
    const auto slope = [&](double time, double toward) {
      const double near = time + slope_reach * (toward - time);
      return near != time ? (value(near) - value(time)) / (near - time) : 0;
    };
    one.jump = std::abs(value(one.after) - value(one.before)) / range;
    one.bend = std::abs(slope(one.after, later) - slope(one.before, earlier)) / range;
    one.length = k + 1 < breaks.size() ? later - one.after : HUGE_VAL;
    one.swing = std::abs(value(later) - value(one.after)) / range;
  }
}

std::optional<double> Signal::hidden_peak(double from, double to, double share) const {
  for (auto peak = std::upper_bound(peaks.begin(), peaks.end(), from);
       peak != peaks.end() && *peak < to; ++peak) {
    const double top = value(*peak),
                 first = value(peak != peaks.begin() ? std::max(peak[-1], from) : from),
                 last = value(peak + 1 != peaks.end() ? std::min(peak[1], to) : to);
    if (std::max(prominence(top, first, last), prominence(top, value(from), value(to))) >
        share * range)
      return *peak;
  }
  return std::nullopt;
}

} // namespace convecta::internal
