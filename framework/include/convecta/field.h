// Handles by which a plugin names the unknown fields.
#pragma once

#include <convecta/tensors.h>

#include <tuple>
#include <type_traits>
#include <vector>

namespace convecta {

/// A field whose Kind is Scalar or Vector. Setup hands these out.
template <class Kind> struct Field { unsigned index; };

/// One scalar component of a field of any kind.
struct Component {
  unsigned field;
  unsigned index;
  bool of_vector;
};

/// The type of the gradient of a Kind. That of a vector u is G[i][j] = du_i/dx_j.
template <class Kind>
using Gradient = std::conditional_t<std::is_same_v<Kind, Scalar>, Vector, Tensor>;

/// How a new unknown is discretized, and what the kernel may assume about it.
struct FieldOptions {
  /// Added to the case's Degree: -1 for the pressure of a Taylor-Hood pair.
  int degree_offset = 0;

  /// An outer boundary with no condition on this field is an error, and not a natural boundary.
  bool needs_boundary_conditions = false;

  /// Where the field's regions end inside the mesh and no condition is given, it is zero.
  bool vanishes_at_interfaces = false;

  /// Where the equations leave the field's level open, give it zero mean; do not call it an error.
  bool level_may_float = false;

  /// A level that floats is set by a zero at the leftmost, lowest node, and not by a zero mean.
  bool is_zero_at_corner = false;

  /// Whether a transient case needs its initial value and controls its error.
  bool evolves = true;

  /// Whether it enforces a constraint, so that its size is that of the forces it balances.
  bool is_multiplier = false;

  /// Polynomials of total degree p on each cell, with no continuity between cells.
  bool is_discontinuous = false;
};

/// One Record<Kind> for each field.
template <template <class> class Record> class PerField {
public:
  explicit PerField(unsigned n_fields) : records(n_fields, n_fields) {}

  template <class Kind> Record<Kind> &operator[](Field<Kind> field) {
    return std::get<std::vector<Record<Kind>>>(records)[field.index];
  }
  template <class Kind> const Record<Kind> &operator[](Field<Kind> field) const {
    return std::get<std::vector<Record<Kind>>>(records)[field.index];
  }

private:
  std::tuple<std::vector<Record<Scalar>>, std::vector<Record<Vector>>> records;
};

} // namespace convecta
