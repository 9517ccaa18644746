// A force per area, on a fluid or on a solid. On a solid it is one per undeformed area.
#include <convecta/boundary_condition.h>

namespace convecta {
namespace {

class Traction : public BoundaryCondition {
public:
  explicit Traction(BoundarySetup &setup)
      : t(setup.coefficient<Vector>("Value", "Pa", "The force per area on the fluid or solid.")) {
    if (setup.has_field("displacement"))
      d = setup.target<Vector>("displacement");
    if (!d || setup.has_field("velocity"))
      u = setup.target<Vector>("velocity");
  }

  void face(const Point &at, Residual &r) const override {
    if (u && at.has(*u))
      r.value(*u) -= t(at);
    else if (d)
      r.value(*d) -= at.homotopy_parameter() * t(at);
  }

private:
  Coefficient<Vector> t;
  std::optional<Field<Vector>> u, d;
};

CONVECTA_PLUGIN(Traction, "traction", "A given force per area.");

} // namespace
} // namespace convecta
