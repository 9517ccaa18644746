// The size of a change to the solution, field by field and relative to each field's range.
#pragma once

#include "solvers/nonlinear/nonlinear_solver.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {

/// A residual below this share of the scale of its row is round-off, and so is a change below the
/// other share of the scale of its field.
constexpr double round_off_of_residual = 2e-15, round_off_of_change = 10 * round_off_of_residual;

/// Round-off may hide the progress of an update that is smaller.
constexpr double tiny_update = 1e-6;

/// All members are collective.
class ChangeMeasure {
public:
  ChangeMeasure(const Discretization &discretization, const Attempt &attempt, const Scales &scales)
      : discretization(discretization), attempt(attempt), scales(scales) {}

  /// Widens the ranges to those of a state.
  void include(const Values &state) {
    const std::vector<double> found = field_ranges(discretization, state);
    ranges.resize(found.size());
    for (std::size_t f = 0; f < found.size(); ++f)
      ranges[f] = std::max(ranges[f], attempt.measure(f, found[f], scales.fields[f]));
  }

  /// Beyond a share of each field's scale.
  double largest(const Values &change, double allowance = 0) const {
    const std::vector<double> maxima = field_maxima(discretization, change);
    double result = 0;
    for (std::size_t f = 0; f < maxima.size(); ++f)
      result = std::max(result, (maxima[f] - allowance * scales.fields[f]) / ranges[f]);
    return result;
  }

  /// As `largest`, but over the widest ranges so far in time. A field that is uniform has no other.
  double largest_in_time(const Values &change) const {
    const std::vector<double> maxima = field_maxima(discretization, change);
    double result = 0;
    for (std::size_t f = 0; f < maxima.size(); ++f)
      result =
          std::max(result, (maxima[f] - round_off_of_change * scales.fields[f]) /
                               std::max(ranges[f],
                                        attempt.past_ranges.empty() ? 0 : attempt.past_ranges[f]));
    return result;
  }

  /// A multiplier may vanish in the solution and not on the way, so its range says too little.
  double product(const Values &a, const Values &b) const {
    std::vector<double> sizes = ranges;
    for (std::size_t f = 0; f < sizes.size(); ++f)
      if (discretization.spaces[f].options.is_multiplier)
        sizes[f] = std::max(sizes[f], 0.1 * scales.fields[f]);
    double sum = 0;
    for (std::size_t i = 0; i < discretization.layout().n_owned; ++i) {
      const double size = sizes[discretization.field_of[i]];
      sum += (a[i] / size) * (b[i] / size);
    }
    return ranks::sum(sum);
  }

  double norm(const Values &change) const { return std::sqrt(product(change, change)); }

  /// A multiplier only answers to the other fields, so it is no culprit, and gets zeros.
  Values over_ranges(Values change) const {
    for (std::size_t i = 0; i < change.size(); ++i) {
      const unsigned f = discretization.field_of[i];
      change[i] /= discretization.spaces[f].options.is_multiplier
                       ? HUGE_VAL
                       : std::max(ranges[f], tiny_update * scales.fields[f]);
    }
    return change;
  }

  std::vector<double> ranges;

private:
  const Discretization &discretization;
  const Attempt &attempt;
  const Scales &scales;
};

} // namespace convecta::internal
