// Vectors and tensors of Real. They have three components in every dimension.
#pragma once

#include <convecta/real.h>

#include <deal.II/base/template_constraints.h>

template <> struct dealii::EnableIfScalar<convecta::Real> { using type = convecta::Real; };

#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/base/tensor.h>

namespace convecta {

using Scalar = Real;
using Vector = dealii::Tensor<1, 3, Real>;
using Tensor = dealii::Tensor<2, 3, Real>;
using SymmetricTensor = dealii::SymmetricTensor<2, 3, Real>;

/// A place or a direction that does not depend on the solution.
using Coordinates = dealii::Tensor<1, 3, double>;

/// s I
inline SymmetricTensor isotropic(const Real &s) {
  SymmetricTensor result;
  for (unsigned i = 0; i < 3; ++i)
    result[i][i] = s;
  return result;
}

inline Real norm(const Vector &v) { return sqrt(v * v); }

/// sqrt(A : A)
inline Real norm(const SymmetricTensor &a) { return sqrt(a * a); }

inline Tensor &operator+=(Tensor &a, const SymmetricTensor &b) {
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = 0; j < 3; ++j)
      a[i][j] += b[i][j];
  return a;
}

inline Tensor &operator-=(Tensor &a, const SymmetricTensor &b) { return a += -b; }

template <int rank> dealii::Tensor<rank, 3, Real> frozen(dealii::Tensor<rank, 3, Real> a) {
  for (unsigned i = 0; i < 3; ++i)
    a[i] = frozen(a[i]);
  return a;
}

inline SymmetricTensor frozen(SymmetricTensor a) {
  for (unsigned i = 0; i < SymmetricTensor::n_independent_components; ++i)
    a.access_raw_entry(i) = frozen(a.access_raw_entry(i));
  return a;
}

} // namespace convecta
