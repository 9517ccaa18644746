// Functions of the conformation  c = exp(kappa X).  They are formed in the eigenbasis of the value
// of X. Eigenvectors are never differentiated: the derivatives come from divided differences
// (Daleckii and Krein), which stay finite at equal eigenvalues.
#pragma once

#include <convecta/tensors.h>

namespace convecta {

double least_eigenvalue(const SymmetricTensor &a);

class LogConformation {
public:
  LogConformation(const SymmetricTensor &X, double kappa);

  /// (c - I) / kappa, which is X for kappa = 0.
  SymmetricTensor excess() const;

  /// What  (c D + D c) / 2  and R, as parts of the rate of the excess, add to the rate of X.
  SymmetricTensor rate(const SymmetricTensor &D, const SymmetricTensor &R) const;

private:
  using Matrix = std::array<std::array<double, 3>, 3>;

  template <class Derivative>
  SymmetricTensor weighted(const SymmetricTensor &A, const Matrix &weights,
                           const Derivative &derivative) const;

  double kappa;
  Matrix axes = {}, inverse_axes = {}; ///< The eigenvectors are the rows of the first.
  std::array<double, 3> logs = {};     ///< Of the eigenvalues of c.
  SymmetricTensor diagonal;            ///< X in the eigenbasis. Only its value is diagonal.
};

} // namespace convecta
