#include <convecta/advanced/field_integral.h>

namespace convecta {
namespace {

constexpr double integral_tolerance = 1e-10;
constexpr unsigned most_bisections = 40;

/// The ranges are scanned down to this many halvings below the size of the field.
constexpr int ranges_per_octave = 8, n_octaves = 10;
constexpr int most_ranges_in_a_panel = 2 * ranges_per_octave;
constexpr std::size_t samples_per_range = 512;

/// A range that five of its samples integrate this well needs no break.
constexpr double scan_tolerance = 1e-6;

template <class Number> Number boole_mean(const std::array<Number, 5> &f) {
  return (7 * (f[0] + f[4]) + 32 * (f[1] + f[3]) + 12 * f[2]) / 90;
}

/// Adds the indices at which a run of samples must be cut. A NaN makes it pass.
void find_breaks(const std::vector<double> &f, std::size_t first, std::size_t count,
                 std::vector<std::size_t> &found) {
  const auto mean = [&](std::size_t start, std::size_t step) {
    return boole_mean<double>(
        {f[start], f[start + step], f[start + 2 * step], f[start + 3 * step], f[start + 4 * step]});
  };
  double fine = 0;
  for (std::size_t start = first; start < first + count; start += 4)
    fine += mean(start, 1) * 4 / static_cast<double>(count);
  if (!(std::abs(mean(first, count / 4) - fine) > scan_tolerance * std::abs(fine)))
    return;
  found.insert(found.end(), {first, first + count / 2, first + count});
  find_breaks(f, first, count / 2, found);
  find_breaks(f, first + count / 2, count / 2, found);
}

/// Bisects until Simpson's rule agrees with Boole's. `known` are the ends and the middle.
Real integrate_panel(const std::function<Real(double)> &f, double a, double b,
                     const std::array<Real, 3> &known, double length, unsigned depth) {
  const std::array<Real, 5> values = {known[0], f(0.75 * a + 0.25 * b), known[1],
                                      f(0.25 * a + 0.75 * b), known[2]};
  const Real mean = boole_mean(values);
  const double simpson =
      (values[0] + 4 * (values[1] + values[3]) + 2 * values[2] + values[4]).value() / 12;
  if (depth == most_bisections || !(std::abs((mean.value() - simpson) * (b - a)) >
                                    integral_tolerance * std::abs(mean.value()) * length))
    return mean * (b - a);
  const double middle = (a + b) / 2;
  return integrate_panel(f, a, middle, {values[0], values[1], values[2]}, length, depth + 1) +
         integrate_panel(f, middle, b, {values[2], values[3], values[4]}, length, depth + 1);
}

} // namespace

std::vector<double>
FieldIntegral::breaks_between(unsigned zone, double low, double high,
                              const std::function<double(double)> &sample) const {
  std::vector<double> result = {low, high};
  const double least = std::ldexp(std::max({largest_start, -low, high}), -n_octaves);
  const auto range_of = [](double size) {
    return static_cast<int>(std::floor(ranges_per_octave * std::log2(size)));
  };
  for (const int sign : {-1, 1}) {
    const double from = std::max(sign > 0 ? low : -high, least), to = sign > 0 ? high : -low;
    if (from >= to)
      continue;
    if (low < 0 && high > 0)
      result.push_back(0);
    for (int range = range_of(from); range <= range_of(to); ++range) {
      const auto [place, is_new] = breaks.try_emplace({static_cast<int>(zone), sign, range});
      if (is_new) {
        const double start = sign * std::exp2(1.0 * range / ranges_per_octave),
                     step = start * (std::exp2(1.0 / ranges_per_octave) - 1) / samples_per_range;
        std::vector<double> samples;
        for (std::size_t i = 0; i <= samples_per_range; ++i)
          samples.push_back(sample(start + static_cast<double>(i) * step));
        // A peak may be smooth within each range. No panel is so long that it would miss the
        // flanks.
        std::vector<std::size_t> found(range % most_ranges_in_a_panel == 0 ? 1 : 0);
        find_breaks(samples, 0, samples_per_range, found);
        for (const std::size_t i : found)
          place->second.push_back(start + static_cast<double>(i) * step);
      }
      std::copy_if(place->second.begin(), place->second.end(), std::back_inserter(result),
                   [&](double value) { return low < value && value < high; });
    }
  }
  std::sort(result.begin(), result.end());
  result.erase(std::unique(result.begin(), result.end()), result.end());
  return result;
}

Real FieldIntegral::operator()(const Point &at, double from,
                               const std::function<Real()> &integrand) const {
  const Real value = at.value(field);
  const double to = value.value(), low = std::min(from, to), high = std::max(from, to);
  if (!std::isfinite(to - from))
    return NAN;
  largest_start = std::max(largest_start, std::abs(from));
  auto supposed = at.suppose_value(field, to);
  const Real at_end = integrand();
  const std::function<Real(double)> f = [&](double x) {
    supposed.set(x);
    return x == to ? at_end : integrand();
  };
  const std::vector<double> ends =
      breaks_between(at.zone(), low, high, [&](double x) { return f(x).value(); });
  Real sum, first = f(low);
  for (std::size_t i = 0; i + 1 < ends.size(); ++i) {
    const Real middle = f((ends[i] + ends[i + 1]) / 2), last = f(ends[i + 1]);
    sum += integrate_panel(f, ends[i], ends[i + 1], {first, middle, last}, high - low, 0);
    first = last;
  }
  return (from < to ? sum : -sum) + at_end.value() * (value - to);
}

Real FieldIntegral::rate(const Point &at, const std::function<Real(int)> &capacity) const {
  if (at.n_past_states() == 0)
    return capacity(-1) * at.rate(field);
  Real sum = -capacity(-1) * (at.mesh_velocity() * at.gradient(field));
  for (unsigned k = 0; k < at.n_past_states(); ++k)
    sum -= at.past_weight(k) *
           (*this)(at, at.past_value(field, k), [&] { return capacity(static_cast<int>(k)); });
  return sum;
}

} // namespace convecta
