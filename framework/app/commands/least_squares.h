// Nonlinear least squares, by GSL's Levenberg-Marquardt method.
#pragma once

#include <functional>
#include <vector>

namespace convecta::internal {

struct LeastSquares {
  using Residuals = std::function<std::vector<double>(const std::vector<double> &)>;

  /// The parameters should be of a size near 1. Residuals that are not finite count as large.
  LeastSquares(const Residuals &residuals, const std::vector<double> &start);

  std::vector<double> parameters;

  /// One standard deviation each, from the scatter of the residuals. It is infinite for a parameter
  /// that they do not determine.
  std::vector<double> deviations;

  double scatter;
  bool has_converged;
};

} // namespace convecta::internal
