#include "log_conformation.h"

namespace convecta {
namespace {

using Rotation = std::array<std::array<double, 3>, 3>;

/// Eigenvectors as rows.
Rotation eigenvectors_of(const SymmetricTensor &a) {
  dealii::SymmetricTensor<2, 3> values;
  for (unsigned i = 0; i < 6; ++i)
    values.access_raw_entry(i) = entry(a, i).value();
  if ((values[0][2] == 0 && values[1][2] == 0) || !std::isfinite(values.norm())) {
    const double angle =
        values[0][1] == 0 ? 0 : std::atan2(2 * values[0][1], values[0][0] - values[1][1]) / 2;
    const double cosine = std::cos(angle), sine = std::sin(angle);
    return {{{cosine, sine, 0}, {-sine, cosine, 0}, {0, 0, 1}}};
  }
  Rotation rows;
  const auto pairs = eigenvectors(values);
  for (unsigned i = 0; i < 3; ++i)
    rows[i] = {pairs[i].second[0], pairs[i].second[1], pairs[i].second[2]};
  return rows;
}

/// Q A Q'
SymmetricTensor rotated(const Rotation &Q, const SymmetricTensor &a) {
  SymmetricTensor result;
  for (unsigned i = 0; i < 3; ++i) {
    std::array<Real, 3> row;
    for (unsigned k = 0; k < 3; ++k)
      row[k] = Q[i][0] * a[0][k] + Q[i][1] * a[1][k] + Q[i][2] * a[2][k];
    for (unsigned j = i; j < 3; ++j)
      result[i][j] = row[0] * Q[j][0] + row[1] * Q[j][1] + row[2] * Q[j][2];
  }
  return result;
}

/// (exp x - 1) / x
double relative_exp(double x) { return x == 0 ? 1 : std::expm1(x) / x; }

/// (exp a - exp b) / (a - b)
double exp_slope(double a, double b) {
  return std::exp(std::max(a, b)) * relative_exp(-std::abs(a - b));
}

/// g(x) = (x / 2) coth(x / 2)
double gain(double x) { return x == 0 ? 1 : x / (2 * std::tanh(x / 2)); }

double gain_derivative(double x) {
  if (std::abs(x) < 1e-2)
    return x / 6 - x * x * x / 180;
  const double coth = 1 / std::tanh(x / 2);
  return coth / 2 - x / 4 * (coth * coth - 1);
}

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

SymmetricTensor LogConformation::inverse_conformation() const {
  SymmetricTensor result;
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = i; j < 3; ++j)
      result[i][j] = Real(i == j ? std::exp(-logs[i]) : 0,
                          -kappa * exp_slope(-logs[i], -logs[j]) * diagonal[i][j].packed());
  return result;
}

/// In the eigenbasis, entry ij of D is multiplied by g(log c_i - log c_j).
SymmetricTensor LogConformation::stretching(const SymmetricTensor &D) const {
  Matrix g;
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = i; j < 3; ++j)
      g[i][j] = g[j][i] = gain(logs[i] - logs[j]);

  // The divided difference of g(log c_a - log c_j) between a = i and a = k.
  const auto slope = [&](unsigned i, unsigned k, unsigned j) {
    const double gap = logs[i] - logs[k];
    return std::abs(gap) > 1e-5 ? (g[i][j] - g[k][j]) / gap
                                : gain_derivative(logs[i] - gap / 2 - logs[j]);
  };
  SymmetricTensor result;
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = i; j < 3; ++j) {
      Real::Packed turning = {};
      for (unsigned k = 0; k < 3; ++k) {
        if (const double factor = D[k][j].value(); factor != 0)
          turning += slope(i, k, j) * factor * diagonal[i][k].packed();
        if (const double factor = D[k][i].value(); factor != 0)
          turning += slope(j, k, i) * factor * diagonal[j][k].packed();
      }
      result[i][j] = g[i][j] * D[i][j] + Real(0, kappa * turning);
    }
  return result;
}

SymmetricTensor LogConformation::rate(const SymmetricTensor &D, const SymmetricTensor &R) const {
  return rotated(inverse_axes,
                 stretching(rotated(axes, D)) +
                     product_and_transpose(inverse_conformation(), rotated(axes, R)) / 2);
}

} // namespace convecta
