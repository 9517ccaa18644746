// Where a fluid meets a solid (Reddy and Gartling 7.6.6), its velocity is the rate of the solid's
// displacement, and its mesh is displaced as the solid is. The multiplier of the first constraint
// is the traction, per undeformed area, and acts on both. That of the second acts on the mesh
// alone, so the solid does not feel the smoothing.
#include <convecta/boundary_condition.h>

namespace convecta {
namespace {

class FluidSolid : public BoundaryCondition {
public:
  explicit FluidSolid(BoundarySetup &setup)
      : u(setup.target<Vector>("velocity")), mesh(setup.target<Vector>("mesh displacement")),
        solid(setup.target<Vector>("displacement")),
        traction(setup.multiplier<Vector>(setup.name() + " traction", "Pa", u)),
        force(setup.multiplier<Vector>(setup.name() + " force", "", mesh)),
        others(setup.target_all_that_vanish_at_walls()) {
    setup.join_regions();
    setup.seal();
  }

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    for (const Field<Scalar> field : others)
      prescribed.value(field, 0);
  }

  void face(const Point &at, Residual &r) const override {
    if (at.has(solid)) {
      r.value(solid) -= at.value(traction);
      r.value(traction) -= at.rate(solid);
      r.value(force) -= at.value(solid);
    } else {
      r.value(u) += at.value(traction) / at.stretch();
      r.value(traction) += at.value(u) / at.stretch();
      r.value(mesh) += at.value(force);
      r.value(force) += at.value(mesh) / at.stretch();
    }
  }

private:
  Field<Vector> u, mesh, solid, traction, force;
  std::vector<Field<Scalar>> others;
};

CONVECTA_PLUGIN(FluidSolid, "fluid solid interface",
                "Joins a fluid on a moving mesh to an elastic solid.");

} // namespace
} // namespace convecta
