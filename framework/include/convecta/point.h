// What a plugin can know about one point of the domain. advanced/extended_point.h has the rest.
#pragma once

#include <convecta/advanced/extended_point.h>

namespace convecta {

/// The state at one point. A field that does not live here reads as zero.
class Point : public ExtendedPoint {
public:
  explicit Point(const internal::PointData &data) : ExtendedPoint(data) {}

  template <class Kind> const Kind &value(Field<Kind> f) const { return data.fields[f].value; }

  template <class Kind> const Gradient<Kind> &gradient(Field<Kind> f) const {
    return data.fields[f].gradient;
  }

  /// The time derivative at a fixed place, even on a moving mesh; zero in a steady case.
  template <class Kind> const Kind &rate(Field<Kind> f) const { return data.fields[f].rate; }

  Real divergence(Field<Vector> f) const { return trace(gradient(f)); }
  SymmetricTensor symmetric_gradient(Field<Vector> f) const { return symmetrize(gradient(f)); }

  using ExtendedPoint::value;
  const Real &value(Component c) const {
    return *c.visit([&](auto f) { return &entry(value(f), c.index); });
  }
  const Vector &gradient(Component c) const {
    return *c.visit([&](auto f) { return &gradient_of_entry(gradient(f), c.index); });
  }

  template <class Kind> bool has(Field<Kind> f) const { return data.field_lives_here[f.index]; }

  /// x itself in a Newton step and frozen(x) in a Picard step. Picard steps freeze all properties.
  template <class Kind> Kind lagged(const Kind &x) const { return data.picard ? frozen(x) : x; }

  const Vector &position() const { return data.position; }

  /// The outward unit normal on a face; zero elsewhere.
  const Vector &normal() const { return data.normal; }

  double time() const { return data.time; }
  double time_step() const { return data.time_step; } ///< Zero outside a step.
  bool is_transient() const { return data.transient; }

  /// The side of the square or cube that is as large as the cell.
  double cell_size() const { return data.cell_size; }
  unsigned degree() const { return data.degree; }

private:
  template <class Kind> friend class Property;
  template <class Kind> friend class Laws;
  template <class Interface> friend class Peers;
  bool has_property(unsigned index) const;
  const Plugin &law(unsigned index) const;

  void evaluate_property(unsigned index) const;
  bool property_may_change(unsigned index) const;
  bool property_mentions(unsigned index, unsigned other) const;
  bool property_depends_on(unsigned index, unsigned other) const;
  Real evaluate_property_given(unsigned index, unsigned other, const Real &value) const;
};

} // namespace convecta
