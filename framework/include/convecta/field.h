// Handles by which a plugin names the unknown fields.
#pragma once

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

/// The polynomials of degree p of which a field consists.
enum class Element {
  continuous,
  discontinuous, ///< The same, with no continuity between cells.
  total_degree,  ///< Discontinuous, and with only the terms of total degree up to p.

  /// Nedelec's, for a vector in 3D whose tangential part is continuous. Only the antisymmetric part
  /// of its gradient has a meaning, and a condition fixes only its tangential part.
  edge,
};

/// What holds on a face for which the user gives no condition.
enum class Unlisted { natural, zero, refused };

/// What a continuous vector displaces.
enum class Moves {
  nothing,

  /// All other fields, and all places, normals and integrals, then refer to the moved mesh. This
  /// field's own gradient, rate and equation refer to the mesh as it was given, and are plane even
  /// in an axisymmetric case.
  mesh,

  body, ///< Its mesh stays. Beside a moving mesh, the output applies the displacement.
};

/// What sets the level of a field where its equations leave that open.
enum class Gauge {
  none, ///< It is an error.
  zero_mean,
  zero_at_corner, ///< At the leftmost, lowest node.

  /// A zero mean whatever the equations say. What their sum lacks is spread over them.
  forced_zero_mean,
};

/// How a new unknown is discretized, and what the kernel may assume about it.
struct FieldOptions {
  Element element = Element::continuous;
  /// Added to the case's Degree: -1 for the pressure of a Taylor-Hood pair.
  int degree_offset = 0;
  /// For a continuous field: only the inside of a cell has that degree, and its faces one less.
  bool is_enriched = false;
  /// Where the field's cells end with no condition: on the boundary of the mesh, and inside it.
  Unlisted at_boundaries = Unlisted::natural, at_interfaces = Unlisted::natural;

  Moves moves = Moves::nothing;
  Gauge gauge = Gauge::none;

  /// Whether a transient case needs its initial value and controls its error.
  bool evolves = true;
  /// Its equation is solved first, with all other fields held at their initial values. That suits a
  /// field which follows from others, or from the mesh. All terms must be finite before that too.
  bool is_prepared = false;
  /// Conditions that are walls make it zero; see BoundarySetup::target_all_that_vanish_at_walls.
  bool vanishes_at_walls = false;
  /// Whether it enforces a constraint, so that its size is that of the forces it balances.
  bool is_multiplier = false;
  /// A tensor whose zz entry vanishes in a planar case.
  bool stays_in_plane = false;
  /// Whether the VTU files hold it.
  bool is_shown = true;
};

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
