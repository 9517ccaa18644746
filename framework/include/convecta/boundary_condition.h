// The plugin kind for boundary conditions. advanced/extended_boundary_setup.h has the rarer calls.
#pragma once

#include <convecta/advanced/extended_boundary_setup.h>
#include <convecta/plugin.h>
#include <convecta/relay.h>
#include <convecta/residual.h>

namespace convecta {

class BoundarySetup : public ExtendedBoundarySetup {
public:
  using ExtendedBoundarySetup::ExtendedBoundarySetup;

  /// A field that this is a condition for. It acts where its boundaries bound that field.
  template <class Kind> Field<Kind> target(Text name);

  template <class Kind> Field<Kind> target(Field<Kind> field) {
    add_target(field.index);
    return field;
  }

  /// An expression in place and time alone. The components of a vector may be `free`.
  template <class Kind>
  Coefficient<Kind> boundary_value(Text name, Text unit, Text help,
                                   const Default &value = required);
};

/// The values that a condition fixes at one boundary node. Where conditions meet, the later holds.
class Prescribed {
public:
  virtual ~Prescribed() = default;

  virtual void value(Field<Scalar> field, const Real &value) = 0;
  virtual void component(Field<Vector> field, unsigned index, const Real &value) = 0;

  /// The component along the normal is zero. In a corner that holds for each side's normal.
  void no_normal_flow(Field<Vector> field) { tangential(field); }

  /// The components across the normal are zero.
  void no_tangential_flow(Field<Vector> field) { normal(field); }

  /// The same two, named for the direction that is left to the field.
  virtual void tangential(Field<Vector> field) = 0;
  virtual void normal(Field<Vector> field) = 0;

  /// Fixes nothing, but names a value that the field tends to, such as an ambient temperature.
  /// See Point::typical, which is also where iterations start.
  virtual void typical(Field<Scalar> field, const Real &value) = 0;

  void value(Field<Vector> field, const Vector &value) {
    for (unsigned i = 0; i < 3; ++i)
      component(field, i, value[i]);
  }
};

/// A condition fixes values, adds terms on faces, or both.
class BoundaryCondition : public Plugin {
public:
  static constexpr const char *kind = "boundary condition";
  using Input = BoundarySetup;

  /// Called before the fields are known: they read as NaN.
  virtual void prescribe(const Point & /*at*/, Prescribed & /*prescribed*/) const {}

  /// Adds the boundary term of the weak form. For a flux f1 . n = g that is r.value(field) -= g.
  virtual void face(const Point & /*at*/, Residual & /*r*/) const {}

  /// With BoundarySetup::use_free_edges: terms per length, on such an edge. `outward` is the unit
  /// vector that leaves the faces across it.
  virtual void free_edge(const Point & /*at*/, const Vector & /*outward*/, Residual & /*r*/) const {
  }

  /// With BoundarySetup::face_each_other: terms per area of the first boundary, wherever a point
  /// has an opposite one. `across` takes those for the test functions there.
  virtual void facing_terms(const Point & /*at*/, Residual & /*r*/, Residual & /*across*/) const {}

  /// With BoundarySetup::use_nonlocal_operator: fills in the numbers whose means over each face are
  /// sent.
  virtual void send(const Point & /*at*/, std::vector<Real> & /*sent*/) const {}

  /// Called on all ranks together, for each mesh. Only r.value may depend on the answers.
  virtual std::unique_ptr<Relay> connect(const Surface & /*surface*/) const { return nullptr; }
};

} // namespace convecta
