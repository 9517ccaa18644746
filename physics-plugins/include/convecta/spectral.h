// Functions of a symmetric tensor, whose derivatives are right even where eigenvalues meet.
#pragma once

#include <convecta/tensors.h>

namespace convecta::spectral {

using Rotation = std::array<std::array<double, 3>, 3>;

/// Eigenvectors as rows.
inline Rotation eigenvectors_of(const SymmetricTensor &a) {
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
inline SymmetricTensor rotated(const Rotation &Q, const SymmetricTensor &a) {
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

/// f(A), from f and from  slope(a, b) = (f(a) - f(b)) / (a - b),  which is f'(a) for b = a.
template <class Function, class Slope>
SymmetricTensor function_of(const SymmetricTensor &a, const Function &f, const Slope &slope) {
  const Rotation axes = eigenvectors_of(a);
  const SymmetricTensor diagonal = rotated(axes, a);
  Rotation inverse;
  SymmetricTensor result;
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = 0; j < 3; ++j) {
      const double first = diagonal[i][i].value(), second = diagonal[j][j].value();
      inverse[i][j] = axes[j][i];
      if (j >= i)
        result[i][j] = Real(i == j ? f(first) : 0, slope(first, second) * diagonal[i][j].packed());
    }
  return rotated(inverse, result);
}

/// exp(A) - I
inline SymmetricTensor exp_less_one(const SymmetricTensor &a) {
  return function_of(
      a, [](double x) { return std::expm1(x); },
      [](double x, double y) { return std::exp(y) * (x == y ? 1 : std::expm1(x - y) / (x - y)); });
}

/// log(I + A)
inline SymmetricTensor log_of_one_plus(const SymmetricTensor &a) {
  return function_of(
      a, [](double x) { return std::log1p(x); },
      [](double x, double y) {
        return x == y ? 1 / (1 + y) : std::log1p((x - y) / (1 + y)) / (x - y);
      });
}

} // namespace convecta::spectral
