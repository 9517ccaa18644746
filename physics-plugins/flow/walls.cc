// Conditions that fix the velocity u, or a part of it.
#include <convecta/boundary_condition.h>

namespace convecta {
namespace {

class NoSlip : public BoundaryCondition {
public:
  explicit NoSlip(BoundarySetup &setup)
      : u(setup.target<Vector>("velocity")),
        others(setup.target_tagged(plugin_tags::zero_at_walls)) {}

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    prescribed.value(u, Vector());
    for (const Field<Scalar> field : others)
      prescribed.value(field, 0);
  }

private:
  Field<Vector> u;
  std::vector<Field<Scalar>> others;
};

CONVECTA_PLUGIN(NoSlip, "no slip", "A wall at rest.");

class Slip : public BoundaryCondition {
public:
  explicit Slip(BoundarySetup &setup) : u(setup.target<Vector>("velocity")) {}

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    prescribed.no_normal_flow(u);
  }

private:
  Field<Vector> u;
};

CONVECTA_PLUGIN(Slip, "slip", "A flat or curved wall without friction.");

class Velocity : public BoundaryCondition {
public:
  explicit Velocity(BoundarySetup &setup)
      : u(setup.target<Vector>("velocity")),
        value(setup.boundary_value<Vector>(
            "Value", "m/s", "The velocity. A component that is `free` carries no traction.")) {
    if (setup.flag("Wall", "Whether it is a moving wall, for a turbulence model.", false))
      others = setup.target_tagged(plugin_tags::zero_at_walls);
  }

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    const Vector velocity = value(at);
    for (unsigned i = 0; i < 3; ++i)
      if (!value.is_free(i))
        prescribed.component(u, i, velocity[i]);
    for (const Field<Scalar> field : others)
      prescribed.value(field, 0);
  }

private:
  Field<Vector> u;
  Coefficient<Vector> value;
  std::vector<Field<Scalar>> others;
};

CONVECTA_PLUGIN(Velocity, "velocity", "A given velocity.");

} // namespace
} // namespace convecta
