#include "log_conformation.h"

#include <convecta/spectral.h>

namespace convecta {
namespace {

using namespace spectral;

/// (exp x - 1) / x
double relative_exp(double x) { return x == 0 ? 1 : std::expm1(x) / x; }

/// (exp a - exp b) / (a - b)
double exp_slope(double a, double b) {
  return std::exp(std::max(a, b)) * relative_exp(-std::abs(a - b));
}

/// g(x) = (x / 2) coth(x / 2)
double gain(double x) { return x == 0 ? 1 : x / (2 * std::tanh(x / 2)); }

} // namespace

double least_eigenvalue(const SymmetricTensor &a) {
  const SymmetricTensor diagonal = rotated(eigenvectors_of(a), a);
  return min(min(diagonal[0][0], diagonal[1][1]), diagonal[2][2]).value();
}

LogConformation::LogConformation(const SymmetricTensor &X, double kappa)
    : kappa(kappa), axes(eigenvectors_of(X)), diagonal(rotated(axes, X)) {
  for (unsigned i = 0; i < 3; ++i) {
    logs[i] = kappa * entry(diagonal, i).value();
    for (unsigned j = 0; j < 3; ++j)
      inverse_axes[i][j] = axes[j][i];
  }
}

SymmetricTensor LogConformation::excess() const {
  SymmetricTensor result;
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = i; j < 3; ++j)
      result[i][j] = Real(i == j ? diagonal[i][i].value() * relative_exp(logs[i]) : 0,
                          exp_slope(logs[i], logs[j]) * diagonal[i][j].packed());
  return rotated(inverse_axes, result);
}

/// In the eigenbasis, entry ij of A is multiplied by a symmetric function of log c_i and log c_j.
/// That has the values `weights`, and derivative(i, j) along its first argument.
template <class Derivative>
SymmetricTensor LogConformation::weighted(const SymmetricTensor &A, const Matrix &weights,
                                          const Derivative &derivative) const {
  const auto divided_difference = [&](unsigned i, unsigned k, unsigned j) {
    const double gap = logs[i] - logs[k];
    return std::abs(gap) > 1e-5 ? (weights[i][j] - weights[k][j]) / gap
                                : (derivative(i, j) + derivative(k, j)) / 2;
  };
  SymmetricTensor result;
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = i; j < 3; ++j) {
      Real::Packed turning = {};
      for (unsigned k = 0; k < 3; ++k) {
        if (const double factor = A[k][j].value(); factor != 0)
          turning += divided_difference(i, k, j) * factor * diagonal[i][k].packed();
        if (const double factor = A[k][i].value(); factor != 0)
          turning += divided_difference(j, k, i) * factor * diagonal[j][k].packed();
      }
      result[i][j] = weights[i][j] * A[i][j] + Real(0, kappa * turning);
    }
  return result;
}

/// The weight of D is g(log c_i - log c_j), and that of R is the slope of the logarithm between c_i
/// and c_j.
SymmetricTensor LogConformation::rate(const SymmetricTensor &D, const SymmetricTensor &R) const {
  Matrix g, log_slopes;
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = i; j < 3; ++j) {
      g[i][j] = g[j][i] = gain(logs[i] - logs[j]);
      log_slopes[i][j] = log_slopes[j][i] = 1 / exp_slope(logs[i], logs[j]);
    }
  // (g(x) - 1) / x, in which both derivatives can be written.
  const auto excess_gain = [&](unsigned i, unsigned j) {
    const double x = logs[i] - logs[j];
    return std::abs(x) < 1e-2 ? x / 12 - x * x * x / 720 : (g[i][j] - 1) / x;
  };
  const auto g_derivative = [&](unsigned i, unsigned j) {
    return (logs[i] - logs[j]) / 4 - g[i][j] * excess_gain(i, j);
  };
  const auto slope_derivative = [&](unsigned i, unsigned j) {
    return -log_slopes[i][j] * (0.5 + excess_gain(i, j));
  };
  return rotated(inverse_axes, weighted(rotated(axes, D), g, g_derivative) +
                                   weighted(rotated(axes, R), log_slopes, slope_derivative));
}

} // namespace convecta
