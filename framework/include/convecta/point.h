// What a plugin can know about one point of the domain.
#pragma once

#include <convecta/field.h>

#include <cstdint>

namespace convecta {

namespace internal {

class MaterialEvaluator;

template <class Kind> struct FieldState {
  Kind value;
  Gradient<Kind> gradient;
  Kind rate;
};

template <class Kind> struct CachedProperty {
  Kind value;
  std::uint64_t valid_until = 0;
};

/// What the kernel fills in before it calls a plugin. Plugins read it through Point.
struct PointData {
  explicit PointData(unsigned n_fields) : fields(n_fields), field_lives_here(n_fields) {}

  PerField<FieldState> fields;
  std::vector<char> field_lives_here;
  Vector position;
  Vector normal;
  double time = 0;
  double cell_size = 0;
  unsigned degree = 0;
  bool transient = false;
  bool picard = false;
  std::vector<double> typical;

  /// Counts the evaluations. A cached property holds while `stamp <= valid_until`.
  std::uint64_t stamp = 1;
  std::tuple<std::vector<CachedProperty<Scalar>>, std::vector<CachedProperty<Tensor>>> properties;
  MaterialEvaluator *material = nullptr;
};

} // namespace internal

/// The state at one point. A field that does not live here reads as zero.
class Point {
public:
  explicit Point(const internal::PointData &data) : data(data) {}

  template <class Kind> const Kind &value(Field<Kind> f) const { return data.fields[f].value; }

  template <class Kind> const Gradient<Kind> &gradient(Field<Kind> f) const {
    return data.fields[f].gradient;
  }

  /// The time derivative; zero in a steady case.
  template <class Kind> const Kind &rate(Field<Kind> f) const { return data.fields[f].rate; }

  Real divergence(Field<Vector> f) const { return trace(gradient(f)); }
  SymmetricTensor symmetric_gradient(Field<Vector> f) const { return symmetrize(gradient(f)); }

  const Real &value(Component c) const {
    return c.of_vector ? value(Field<Vector>{c.field})[c.index] : value(Field<Scalar>{c.field});
  }
  const Vector &gradient(Component c) const {
    return c.of_vector ? gradient(Field<Vector>{c.field})[c.index]
                       : gradient(Field<Scalar>{c.field});
  }

  template <class Kind> bool has(Field<Kind> f) const { return data.field_lives_here[f.index]; }

  /// One level for the whole field, midway between the extremes that its boundary conditions name
  /// (or else its initial condition). It moves with the zero of the field's unit.
  double typical(Field<Scalar> f) const { return data.typical[f.index]; }

  /// x itself in a Newton step and frozen(x) in a Picard step. Picard steps freeze all properties.
  template <class Kind> Kind lagged(const Kind &x) const { return data.picard ? frozen(x) : x; }

  const Vector &position() const { return data.position; }

  /// The outward unit normal on a boundary; zero elsewhere.
  const Vector &normal() const { return data.normal; }

  double time() const { return data.time; }
  bool is_transient() const { return data.transient; }

  /// The side of the square or cube that is as large as the cell.
  double cell_size() const { return data.cell_size; }
  unsigned degree() const { return data.degree; }

private:
  template <class Kind> friend class Property;

  void evaluate_property(unsigned index) const;

  const internal::PointData &data;
};

} // namespace convecta
