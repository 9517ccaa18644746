// Nonlinear least squares, by GSL's Levenberg-Marquardt method.
#pragma once

#include <functional>
#include <vector>

namespace convecta {
inline namespace advanced {

struct LeastSquares {
  using Residuals = std::function<std::vector<double>(const std::vector<double> &)>;

  /// The parameters should be of a size near 1. Residuals that are not finite count as large.
  LeastSquares(const Residuals &residuals, const std::vector<double> &start);

  std::vector<double> parameters;

  /// One standard deviation each, for residuals whose own is 1. It is infinite for a parameter that
  /// they do not determine.
  std::vector<double> unit_deviations;

  /// For each parameter, the others that can make up for a change of it.
  std::vector<std::vector<std::size_t>> partners;

  double scatter; ///< The standard deviation of the residuals.
  bool has_converged;
};

} // namespace advanced
} // namespace convecta
