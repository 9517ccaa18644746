// Conditions on the displacement of the mesh.
#include <convecta/boundary_condition.h>

namespace convecta {
namespace {

class MeshDisplacement : public BoundaryCondition {
public:
  explicit MeshDisplacement(BoundarySetup &setup)
      : d(setup.target<Vector>("mesh displacement")),
        value(setup.boundary_value<Vector>(
            "Value", "m", "Of the point that was at x, y, z. A component that is `free` slides.")) {
  }

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    for (unsigned i = 0; i < 3; ++i)
      if (!value.is_free(i))
        prescribed.component(d, i, value(at)[i]);
  }

private:
  Field<Vector> d;
  Coefficient<Vector> value;
};

CONVECTA_PLUGIN(MeshDisplacement, "mesh displacement", "Moves a boundary by a formula.");

class MeshSlip : public BoundaryCondition {
public:
  explicit MeshSlip(BoundarySetup &setup) : d(setup.target<Vector>("mesh displacement")) {}

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    prescribed.no_normal_flow(d);
  }

private:
  Field<Vector> d;
};

CONVECTA_PLUGIN(MeshSlip, "mesh slip",
                "Lets the mesh slide along a flat boundary, and any contact line with it.");

} // namespace
} // namespace convecta
