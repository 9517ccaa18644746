// One function of time from the expressions of a case, with its breaks and peaks over the run.
#pragma once

#include "input/expression.h"

#include <convecta/advanced/errors.h>

namespace convecta::internal {

class Signal {
public:
  /// A jump or a kink. Sizes are shares of the signal's range.
  struct Break {
    double before, after; ///< The nearest times on its two sides.
    double jump = 0;
    double bend = 0;   ///< The change of the slope.
    double length = 0; ///< The time to the next break, or infinite.
    double swing = 0;  ///< The change in that time.
  };

  /// The other variables of the expression keep their `arguments`. If it has any, it has no breaks,
  /// since these would be those of one place.
  Signal(Expression expression, std::vector<double> arguments, unsigned time_variable,
         Origin origin, double start, double end);

  /// The first peak or trough between two times that stands out by a share of the range, from both
  /// of these or from its neighbours.
  std::optional<double> hidden_peak(double from, double to, double share) const;

  const Origin origin;
  std::vector<Break> breaks;
  std::vector<double> peaks; ///< The times of its local extremes, in order.

private:
  double value(double time) const;
  std::vector<double> pieces(double time) const;
  void find_breaks(const std::vector<double> &times);
  void find_peaks(const std::vector<double> &times);
  void measure_breaks(double start, double end);

  Expression expression;
  mutable std::vector<double> arguments;
  unsigned time_variable;
  double range = 0;
};

/// A share of the run. Times that are nearer are the same.
constexpr double time_resolution = 1e-10;

} // namespace convecta::internal
