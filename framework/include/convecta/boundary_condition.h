// The plugin kind for boundary conditions.
#pragma once

#include <convecta/plugin.h>
#include <convecta/relay.h>
#include <convecta/residual.h>
#include <convecta/setup.h>

namespace convecta {

class BoundarySetup : public Setup {
public:
  using Setup::Setup;

  /// A field that this is a condition for. It acts where its boundaries bound that field.
  template <class Kind> Field<Kind> target(Text name);

  template <class Kind> Field<Kind> target(Field<Kind> field) {
    add_target(field.index);
    return field;
  }

  /// Makes every continuous vector field of the case a target, but for fluxes and multipliers.
  std::vector<Field<Vector>> target_all_vectors();

  /// The same for each field with FieldOptions::vanishes_at_walls.
  std::vector<Field<Scalar>> target_all_that_vanish_at_walls();

  /// A Scalar or Vector unknown on this condition's faces, which enforces a constraint on one of
  /// its targets. It has that field's nodes, and is zero wherever that field is fixed.
  template <class Kind> Field<Kind> multiplier(Text name, Text unit, Field<Vector> of) {
    return {add_multiplier(name, unit, kind_of<Kind>, of.index)};
  }

  /// Keeps the condition to the faces between two regions each of which has a target that the other
  /// lacks. There it is called from both sides.
  void join_regions();

  /// Each face sends that many numbers to this condition's Relay, and gets one back.
  /// Such a condition acts beside all others, even those that fix its targets.
  Answer use_nonlocal_operator(unsigned n_sent);

  /// If the user lists regions in this entry, a condition with a nonlocal operator acts on the
  /// faces that bound those, seen from within, even where its targets go on. Returns whether the
  /// user has.
  bool act_within(Text name, Text help);

  /// An expression in place and time alone. The components of a vector may be `free`.
  template <class Kind>
  Coefficient<Kind> boundary_value(Text name, Text unit, Text help,
                                   const Default &value = required);

  /// Declares that the terms on the faces set the values of the targets, as a penalty does. They
  /// are then no flux, and stay out of forces and heat flows.
  void hold_by_terms();

  /// Declares that no material crosses these faces, although the discrete velocity may.
  void seal();

  /// Joins the two boundaries of this condition, for all fields.
  void make_periodic();

  /// Another name for use_nonlocal_operator().
  Answer use_relay(unsigned n_sent) { return use_nonlocal_operator(n_sent); }

private:
  void add_target(unsigned field);
  unsigned add_multiplier(Text name, Text unit, FieldKind kind, unsigned of);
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

  /// With BoundarySetup::use_nonlocal_operator: fills in the numbers whose means over each face are
  /// sent.
  virtual void send(const Point & /*at*/, std::vector<Real> & /*sent*/) const {}

  /// Called on all ranks together, for each mesh. Only r.value may depend on the answers.
  virtual std::unique_ptr<Relay> connect(const Surface & /*surface*/) const { return nullptr; }
};

} // namespace convecta
