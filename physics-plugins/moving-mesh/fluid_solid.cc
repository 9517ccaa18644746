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
        others(setup.target_tagged(plugin_tags::zero_at_walls)) {
    setup.choose_faces([this](const FaceSides &face) {
      return face.by_default && face.other &&
             (are_fluid_and_solid(face.own, *face.other) ||
              are_fluid_and_solid(*face.other, face.own));
    });
    setup.tag_faces(plugin_tags::impermeable);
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
  bool are_fluid_and_solid(const FaceSides::Side &one, const FaceSides::Side &other) const {
    return one.has(u) && !one.has(solid) && other.has(solid);
  }

  Field<Vector> u, mesh, solid, traction, force;
  std::vector<Field<Scalar>> others;
};

CONVECTA_PLUGIN(FluidSolid, "fluid solid interface",
                "Joins a fluid on a moving mesh to an elastic solid.");

} // namespace
} // namespace convecta
