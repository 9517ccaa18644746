#include "extrapolated_euler.h"

#include <algorithm>

namespace convecta {
namespace {

/// Fewer substeps may agree by chance, and more would magnify the round-off.
constexpr unsigned fewest_substeps = 3, most_substeps = 6;

/// Extrapolation magnifies what Newton's method leaves, so that gets this share of the tolerance.
constexpr double newton_share = 1e-3;

/// The way into the plug of a yield-stress fluid takes a few hundred.
constexpr unsigned most_evaluations = 600;

/// A group that has fallen below this share of its peak is measured by that.
constexpr double least_share_of_peak = 1e-5;

/// A start that is still in error after the step was cut so often is a jump, and no kink.
constexpr unsigned most_bad_starts = 4;

double weighted_size(const std::vector<double> &change, const std::vector<double> &weights) {
  double size = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (!std::isfinite(change[i]))
      return HUGE_VAL;
    size = std::max(size, std::abs(change[i]) / weights[i]);
  }
  return size;
}

std::vector<double> less(std::vector<double> y, const std::vector<double> &change, double share) {
  for (std::size_t i = 0; i < change.size(); ++i)
    y[i] -= share * change[i];
  return y;
}

/// Aitken and Neville's table, for values with 1, 2, 3, ... substeps.
struct Extrapolation {
  void add(std::vector<double> value) {
    const std::size_t k = row.size() + 1;
    for (std::size_t order = 1; order < k; ++order) {
      const std::vector<double> gap = less(std::exchange(row[order - 1], value), value, 1);
      value = less(value, gap, static_cast<double>(k - order) / static_cast<double>(order));
    }
    row.push_back(value);
  }

  const std::vector<double> &best() const { return row.back(); }
  std::vector<double> error() const { return less(row.back(), row[row.size() - 2], 1); }

  std::vector<std::vector<double>> row;
};

} // namespace

ExtrapolatedEuler::ExtrapolatedEuler(Equations own_equations, std::vector<Unknown> own_unknowns,
                                     std::size_t n_outputs, double tolerance)
    : equations(std::move(own_equations)), unknowns(std::move(own_unknowns)), tolerance(tolerance),
      now(unknowns.size()), found(unknowns.size() + n_outputs) {
  for (const Unknown &unknown : unknowns)
    peaks.resize(std::max<std::size_t>(peaks.size(), unknown.group + 1));
}

std::vector<double> ExtrapolatedEuler::results(const Step &step, const std::vector<double> &y) {
  std::copy_n(y.begin(), now.size(), now.begin());
  equations(step, now.data(), found.data());
  std::vector<double> values(found.size());
  std::transform(found.begin(), found.end(), values.begin(), std::mem_fn(&Real::value));
  return values;
}

DenseMatrix ExtrapolatedEuler::jacobian(const Step &step, const std::vector<double> &y) {
  const std::size_t n = now.size();
  DenseMatrix matrix(found.size() * n);
  for (std::size_t first = 0; first < n; first += Real::n_lanes) {
    const std::size_t end = std::min(n, first + Real::n_lanes);
    std::copy_n(y.begin(), n, now.begin());
    for (std::size_t j = first; j < end; ++j) {
      Real::Lanes seed = {};
      seed[j - first] = 1;
      now[j] = Real(y[j], seed);
    }
    equations(step, now.data(), found.data());
    for (std::size_t i = 0; i < found.size(); ++i)
      for (std::size_t j = first; j < end; ++j)
        matrix[i * n + j] = found[i].derivatives()[j - first];
  }
  return matrix;
}

std::vector<double> ExtrapolatedEuler::allowances(const std::vector<double> &a,
                                                  const std::vector<double> &b) const {
  std::vector<double> sizes = peaks, result(unknowns.size());
  for (double &size : sizes)
    size *= least_share_of_peak;
  for (std::size_t i = 0; i < unknowns.size(); ++i)
    sizes[unknowns[i].group] = std::max({sizes[unknowns[i].group], std::abs(a[i]), std::abs(b[i])});
  for (std::size_t i = 0; i < unknowns.size(); ++i)
    result[i] = tolerance * sizes[unknowns[i].group] + unknowns[i].floor;
  return result;
}

std::vector<double> ExtrapolatedEuler::correction(std::vector<double> imbalances) const {
  imbalances.resize(unknowns.size());
  factors->solve(imbalances);
  return imbalances;
}

/// Newton's method keeps its factors while they serve, and halves a step that does not shrink the
/// next correction.
bool ExtrapolatedEuler::solve(const Step &step, std::vector<double> &y) {
  const std::size_t n = unknowns.size();
  std::vector<double> values = results(step, y), change;
  bool is_fresh = false;
  for (unsigned count = 0; count < most_evaluations; ++count) {
    if (!factors) {
      DenseMatrix matrix = jacobian(step, y);
      matrix.resize(n * n);
      is_fresh = true;
      if (!factors.emplace(std::move(matrix), n).is_regular)
        return false;
    }
    change = correction(values);
    std::vector<double> next = less(y, change, 1), weights = allowances(y, next);
    double error = weighted_size(change, weights);
    for (std::size_t i = 0; i < n; ++i)
      if (std::isinf(unknowns[i].floor)) {
        error = std::max(error, std::abs(values[i]) / tolerance);
        weights[i] = tolerance * (std::abs(y[i]) + std::abs(next[i])) + 1e-300;
      }
    if (std::isinf(error))
      return false;

    const double before = weighted_size(change, weights);
    std::vector<double> next_values = results(step, next);
    double after = weighted_size(correction(next_values), weights);
    // Below the tolerance, a correction that fresh factors do not shrink is round-off.
    if (error < newton_share || (is_fresh && error < 1 && after > before / 2 && after < HUGE_VAL)) {
      std::copy_n(next.begin(), n, next_values.begin());
      y = next_values;
      return true;
    }
    for (double share = 0.5; is_fresh && after > before && count < most_evaluations; share /= 2) {
      next = less(y, change, share);
      next_values = results(step, next);
      after = weighted_size(correction(next_values), weights);
      ++count;
    }
    if (after <= before) {
      y = next;
      values = next_values;
    }
    if (after > before / 10)
      factors.reset();
    is_fresh = false;
  }
  return false;
}

/// Backward Euler never looks at the start of a step, and so misses a kink that comes before the
/// end of the first substep. The slopes that the substeps imply for the start then do not meet the
/// equations.
double ExtrapolatedEuler::error_at_start(const std::vector<double> &y, std::vector<double> slopes,
                                         const Step &substep, const std::vector<double> &weights) {
  const double instant = 1e-5 * substep.length;
  slopes.resize(unknowns.size());
  const std::vector<double> before = less(y, slopes, instant);
  return weighted_size(correction(results({substep.end, instant, before.data()}, y)), weights) / 2;
}

ExtrapolatedEuler::Attempt ExtrapolatedEuler::try_step(std::vector<double> &y, double start,
                                                       double length) {
  Extrapolation ends, first_slopes;
  double growth = 0;
  for (unsigned k = 1; k <= most_substeps; ++k) {
    factors.reset();
    std::vector<double> result = y, earlier = y;
    for (unsigned i = 1; i <= k; ++i) {
      const std::vector<double> before = result;
      for (std::size_t j = 0; j < unknowns.size(); ++j)
        if (std::isfinite(unknowns[j].floor))
          result[j] += before[j] - earlier[j];
      if (!solve({start + length * i / k, length / k, before.data()}, result))
        return {false, 0.25};
      if (i == 1)
        first_slopes.add(less(std::vector<double>(y.size()), less(y, result, 1), k / length));
      earlier = before;
    }
    ends.add(result);
    if (k < fewest_substeps)
      continue;
    const std::vector<double> weights = allowances(y, ends.best());
    const double error = weighted_size(ends.error(), weights);
    growth = std::clamp(0.8 * std::pow(error, -1.0 / k), 0.1, 10.0);
    if (error > 1)
      continue;
    const double first_error =
        error_at_start(y, first_slopes.best(), {start, length / k, nullptr}, weights);
    if (first_error > 1 && n_bad_starts < most_bad_starts) {
      if (first_error < 1e3 && k < most_substeps)
        continue;
      ++n_bad_starts;
      return {false, std::clamp(0.8 / std::sqrt(first_error), 0.1, 0.5)};
    }
    n_bad_starts = 0;
    y = ends.best();
    return {true, k < most_substeps ? std::max(growth, 2.0) : growth};
  }
  return {false, growth};
}

bool ExtrapolatedEuler::advance(std::vector<double> &y, double end) {
  for (double time = 0; time < end;) {
    const double left = end - time;
    const double length = left <= 1.1 * next_step ? left : std::min(next_step, left / 2);
    if (steps_left == 0 || length < 1e-14 * time || length < 1e-25 * end)
      return false;
    --steps_left;
    const Attempt attempt = try_step(y, time, length);
    const bool was_cut_short = attempt.is_accepted && attempt.growth >= 1 && length < next_step;
    next_step = std::max(attempt.growth * length, was_cut_short ? next_step : 0);
    if (!attempt.is_accepted)
      continue;
    time = length == left ? end : time + length;
    for (std::size_t i = 0; i < unknowns.size(); ++i)
      peaks[unknowns[i].group] = std::max(peaks[unknowns[i].group], std::abs(y[i]));
  }
  return true;
}

} // namespace convecta
