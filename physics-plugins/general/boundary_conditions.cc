// Conditions for any field, or for all.
#include <convecta/boundary_condition.h>

namespace convecta {
namespace {

class Symmetry : public BoundaryCondition {
public:
  explicit Symmetry(BoundarySetup &setup) : vectors(setup.target_all_vectors()) {
    setup.tag_faces(plugin_tags::mirror);
  }

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    for (const Field<Vector> field : vectors)
      prescribed.no_normal_flow(field);
  }

private:
  std::vector<Field<Vector>> vectors;
};

CONVECTA_PLUGIN(Symmetry, "symmetry", "A mirror plane: no vector field crosses it, and no flux.");

Field<Scalar> chosen_scalar(BoundarySetup &setup) {
  const Component component = setup.chosen_field("Field", "A scalar field.")[0];
  if (component.kind != FieldKind::scalar)
    setup.reject("Field", "This must be a scalar.");
  return setup.target(Field<Scalar>{component.field});
}

class FixedValue : public BoundaryCondition {
public:
  explicit FixedValue(BoundarySetup &setup)
      : field(chosen_scalar(setup)),
        value(setup.boundary_value<Scalar>("Value", "", "In the field's unit.")) {}

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    prescribed.value(field, value(at));
  }

private:
  Field<Scalar> field;
  Coefficient<Scalar> value;
};

CONVECTA_PLUGIN(FixedValue, "fixed value", "A given value of any scalar, such as a species.");

class Influx : public BoundaryCondition {
public:
  explicit Influx(BoundarySetup &setup)
      : field(chosen_scalar(setup)),
        flux(setup.coefficient("Value", "",
                               "Into the domain, per area. It may depend on the fields.")) {}

  void face(const Point &at, Residual &r) const override { r.value(field) -= flux(at); }

private:
  Field<Scalar> field;
  Coefficient<Scalar> flux;
};

CONVECTA_PLUGIN(Influx, "influx",
                "A given diffusive flux of any scalar, such as that of a reaction on a wall.");

class Periodic : public BoundaryCondition {
public:
  explicit Periodic(BoundarySetup &setup) { setup.make_periodic(); }
};

CONVECTA_PLUGIN(Periodic, "periodic",
                "Joins two boundaries, of which one is a shifted copy of the other.");

class MeshTie : public BoundaryCondition {
public:
  explicit MeshTie(BoundarySetup &setup) {
    setup.tie_boundaries("Fields", "Those that are the same on both sides; by default all.");
  }
};

CONVECTA_PLUGIN(MeshTie, "mesh tie",
                "Joins two boundaries that lie on each other, but whose meshes do not match.");

} // namespace
} // namespace convecta
