// Conditions on the displacement d of a solid. The solver's homotopy steps up the loads.
#include <convecta/boundary_condition.h>
#include <convecta/deformed_solid.h>

namespace convecta {
namespace {

class Displacement : public BoundaryCondition {
public:
  explicit Displacement(BoundarySetup &setup)
      : d(setup.target<Vector>("displacement")),
        value(setup.boundary_value<Vector>("Value", "m",
                                           "A component that is `free` carries no traction.", 0)) {}

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    for (unsigned i = 0; i < 3; ++i)
      if (!value.is_free(i))
        prescribed.component(d, i, at.homotopy_parameter() * value(at)[i]);
  }

private:
  Field<Vector> d;
  Coefficient<Vector> value;
};

CONVECTA_PLUGIN(Displacement, "displacement", "A given displacement of a solid.");

/// The force on an undeformed area with the normal N is  -P cof(F) N.
class FollowerPressure : public BoundaryCondition {
public:
  explicit FollowerPressure(BoundarySetup &setup)
      : d(setup.target<Vector>("displacement")),
        P(setup.coefficient("Value", "Pa", "The pressure.")), shape(setup) {}

  void face(const Point &at, Residual &r) const override {
    r.value(d) += at.homotopy_parameter() * P(at) * shape.area_vector(at);
  }

private:
  Field<Vector> d;
  Coefficient<Scalar> P;
  DeformedSolid shape;
};

CONVECTA_PLUGIN(
    FollowerPressure, "follower pressure",
    "A pressure on a solid, which turns and stretches with the surface at finite strain.");

class Springs : public BoundaryCondition {
public:
  explicit Springs(BoundarySetup &setup)
      : d(setup.target<Vector>("displacement")),
        along(setup.coefficient("Normal stiffness", "Pa/m", "Along the undeformed normal.",
                                required, non_negative)),
        across(setup.coefficient("Tangential stiffness", "Pa/m", "Across it.", 0, non_negative)) {}

  void face(const Point &at, Residual &r) const override {
    const Vector &n = at.normal();
    r.value(d) += across(at) * at.value(d) + (along(at) - across(at)) * (at.value(d) * n) * n;
  }

private:
  Field<Vector> d;
  Coefficient<Scalar> along, across;
};

CONVECTA_PLUGIN(Springs, "springs", "An elastic foundation under a solid.");

} // namespace
} // namespace convecta
