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

/// The entries of a Scalar, Vector or Tensor count row by row. Those of a SymmetricTensor count xx,
/// yy, zz, xy, xz, yz.
template <class Kind> auto &entry(Kind &value, unsigned index) {
  using Plain = std::remove_const_t<Kind>;
  if constexpr (std::is_same_v<Plain, Scalar>)
    return value;
  else if constexpr (std::is_same_v<Plain, Vector>)
    return value[index];
  else if constexpr (std::is_same_v<Plain, SymmetricTensor>)
    return value.access_raw_entry(index);
  else
    return value[index / 3][index % 3];
}

template <class Kind> constexpr unsigned entry_index(unsigned row, unsigned column) {
  if constexpr (std::is_same_v<Kind, SymmetricTensor>)
    return row == column ? row : 2 + row + column;
  else
    return 3 * row + column;
}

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

/// A B + (A B)'
template <class Left>
SymmetricTensor product_and_transpose(const Left &a, const SymmetricTensor &b) {
  SymmetricTensor result;
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = i; j < 3; ++j) {
      Real sum = 0;
      for (unsigned k = 0; k < 3; ++k)
        sum += a[i][k] * b[k][j] + a[j][k] * b[k][i];
      result[i][j] = sum;
    }
  return result;
}

/// A A
inline SymmetricTensor squared(const SymmetricTensor &a) { return product_and_transpose(a, a) / 2; }

inline Tensor &operator+=(Tensor &a, const SymmetricTensor &b) {
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = 0; j < 3; ++j)
      a[i][j] += b[i][j];
  return a;
}

inline Tensor &operator-=(Tensor &a, const SymmetricTensor &b) {
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = 0; j < 3; ++j)
      a[i][j] -= b[i][j];
  return a;
}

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
