// Navier's wall: no flow through it, and a traction  t = -beta u  along it.
#include <convecta/boundary_condition.h>

using namespace convecta;

class MyBoundary : public BoundaryCondition {
public:
  explicit MyBoundary(BoundarySetup &setup)
      : u(setup.target<Vector>("velocity")),
        beta(setup.coefficient("Friction", "Pa s/m", "Shear stress per slip velocity.")) {}

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    prescribed.no_normal_flow(u);
  }

  void face(const Point &at, Residual &r) const override { r.value(u) += beta(at) * at.value(u); }

private:
  Field<Vector> u;
  Coefficient<Scalar> beta;
};

CONVECTA_PLUGIN(MyBoundary, "my boundary", "A wall with linear friction.");
