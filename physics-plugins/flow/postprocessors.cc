// What a flow does at a boundary with the outward normal n.
#include <convecta/postprocessor.h>

namespace convecta {
namespace {

/// The integral of  u . n.
class FlowRate : public Postprocessor {
public:
  explicit FlowRate(PostprocessorSetup &setup)
      : u(setup.field<Vector>("velocity")), boundary(setup.boundary()) {}

  Real evaluate(Solution &solution) const override {
    return solution.integral(boundary, [&](const Point &at) { return at.value(u) * at.normal(); });
  }

private:
  Field<Vector> u;
  Domain boundary;
};

CONVECTA_PLUGIN(FlowRate, "flow rate", "The volume that flows out through a boundary.");

/// The integral of  -e . stress n  for a unit vector e.
class Force : public Postprocessor {
public:
  explicit Force(PostprocessorSetup &setup)
      : u(setup.field<Vector>("velocity")), boundary(setup.boundary()),
        e(setup.direction("Direction", "The component wanted.")) {}

  Real evaluate(Solution &solution) const override { return -(solution.flux(boundary, u) * e); }

private:
  Field<Vector> u;
  Domain boundary;
  Coordinates e;
};

CONVECTA_PLUGIN(Force, "force", "The force of the fluid on a boundary.");

} // namespace
} // namespace convecta
