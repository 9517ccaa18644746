// A function of one number, from its values at some points.
#pragma once

#include <convecta/real.h>

#include <algorithm>
#include <utility>
#include <vector>

namespace convecta::internal {

class Table {
public:
  enum class Outside { constant, linear, error };

  /// At least two points, with rising arguments. A cubic is monotone wherever the values are.
  Table(std::vector<double> arguments, std::vector<double> values, bool is_cubic, Outside outside);

  /// NaN outside the range, if that is an error.
  double operator()(double argument) const { return value_and_slope(argument).first; }

  Real operator()(const Real &argument) const {
    const auto [value, slope] = value_and_slope(argument.value());
    return chain(argument, value, slope);
  }

  /// The number of points up to this argument.
  std::size_t piece(double argument) const {
    return std::upper_bound(x.begin(), x.end(), argument) - x.begin();
  }

  /// It changes with any of the points.
  double checksum() const;

private:
  std::pair<double, double> value_and_slope(double argument) const;
  double secant(std::size_t i) const { return (y[i + 1] - y[i]) / (x[i + 1] - x[i]); }

  std::vector<double> x, y;
  std::vector<double> slopes; ///< Empty for linear interpolation.
  Outside outside;
};

} // namespace convecta::internal
