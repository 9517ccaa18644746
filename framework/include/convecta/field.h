// Handles by which a plugin names the unknown fields.
#pragma once

#include <convecta/advanced/field_options.h>
#include <convecta/tensors.h>

#include <tuple>
#include <vector>

namespace convecta {

/// A field whose Kind is Scalar, Vector, SymmetricTensor or Tensor. Setup hands these out.
template <class Kind> struct Field { unsigned index; };

enum class FieldKind { scalar, vector, symmetric_tensor, tensor };

template <class Kind>
constexpr FieldKind kind_of = std::is_same_v<Kind, Scalar>            ? FieldKind::scalar
                              : std::is_same_v<Kind, Vector>          ? FieldKind::vector
                              : std::is_same_v<Kind, SymmetricTensor> ? FieldKind::symmetric_tensor
                                                                      : FieldKind::tensor;

/// One scalar component of a field of any kind.
struct Component {
  unsigned field;
  unsigned index; ///< As entry() counts.
  FieldKind kind;

  /// Calls a generic function with the Field.
  template <class Visit> decltype(auto) visit(const Visit &function) const {
    if (kind == FieldKind::scalar)
      return function(Field<Scalar>{field});
    if (kind == FieldKind::vector)
      return function(Field<Vector>{field});
    if (kind == FieldKind::symmetric_tensor)
      return function(Field<SymmetricTensor>{field});
    return function(Field<Tensor>{field});
  }
};

/// The gradient of each entry of a tensor.
template <class Kind> struct TensorGradient {
  std::array<Vector, Kind::n_independent_components> entries;

  /// The derivative along a vector.
  Kind operator*(const Vector &direction) const {
    Kind result;
    for (unsigned i = 0; i < entries.size(); ++i)
      entry(result, i) = entries[i] * direction;
    return result;
  }

  /// Adds the outer product of a tensor and a vector.
  void add_product(const Kind &a, const Vector &direction) {
    for (unsigned i = 0; i < entries.size(); ++i)
      entries[i] += entry(a, i) * direction;
  }

  /// dA_ij/dx_j
  Vector divergence() const {
    Vector result;
    for (unsigned i = 0; i < 3; ++i)
      for (unsigned j = 0; j < 3; ++j)
        result[i] += entries[entry_index<Kind>(i, j)][j];
    return result;
  }
};

/// The type of the gradient of a Kind. That of a vector u is G[i][j] = du_i/dx_j.
template <class Kind>
using Gradient = std::conditional_t<
    std::is_same_v<Kind, Scalar>, Vector,
    std::conditional_t<std::is_same_v<Kind, Vector>, Tensor, TensorGradient<Kind>>>;

/// The gradient of one entry(), from the Gradient of the whole.
template <class Whole> auto &gradient_of_entry(Whole &gradient, unsigned index) {
  if constexpr (std::is_same_v<std::remove_const_t<Whole>, Vector>)
    return gradient;
  else if constexpr (std::is_same_v<std::remove_const_t<Whole>, Tensor>)
    return gradient[index];
  else
    return gradient.entries[index];
}

/// One Record<Kind> for each field.
template <template <class> class Record> class PerField {
public:
  explicit PerField(unsigned n_fields) : records(n_fields, n_fields, n_fields, n_fields) {}

  template <class Kind> Record<Kind> &operator[](Field<Kind> field) {
    return std::get<std::vector<Record<Kind>>>(records)[field.index];
  }
  template <class Kind> const Record<Kind> &operator[](Field<Kind> field) const {
    return std::get<std::vector<Record<Kind>>>(records)[field.index];
  }

private:
  std::tuple<std::vector<Record<Scalar>>, std::vector<Record<Vector>>,
             std::vector<Record<SymmetricTensor>>, std::vector<Record<Tensor>>>
      records;
};

} // namespace convecta
