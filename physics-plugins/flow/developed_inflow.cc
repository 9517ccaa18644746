// The flow comes from a straight duct of the inlet's cross-section and of length L, in which it
// does not change. So it is normal to the inlet, and the balance of that duct is a term on the
// inlet:
//   L div_s(tau_s) = P,   with tau_s the shear stress of the profile w = u . n.
// The pressure P at the duct's far end is the unknown that gives the flow rate. L is so long that
// the domain has no say in the profile. The walls' conditions hold on the inlet's rim.
#include "viscous_stress.h"

#include <convecta/boundary_condition.h>
#include <convecta/extra_stress.h>

namespace convecta {
namespace {

constexpr double length_in_widths = 1e7;

class DevelopedInflow : public BoundaryCondition {
public:
  explicit DevelopedInflow(BoundarySetup &setup)
      : u(setup.target<Vector>("velocity")), P(setup.global_unknown(setup.name() + " drive", "Pa")),
        viscous_stress(setup, u), extras(setup.peers<ExtraStress>()),
        is_planar(setup.dimension() == 2 && !setup.is_axisymmetric()),
        U(setup.boundary_value<Scalar>("Mean velocity", "m/s", "Into the domain.", 0)),
        Q(setup.boundary_value<Scalar>("Flow rate", "m^3/s", "In place of Mean velocity.", 0)) {
    if ((!U.is_zero() && !Q.is_zero()) ||
        (!setup.is_set("Mean velocity") && !setup.is_set("Flow rate")))
      setup.reject("Flow rate", "Give either Mean velocity or Flow rate.");
    setup.impose_weakly();
  }

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    prescribed.no_tangential_flow(u);
  }

  void face(const Point &at, Residual &r) const override {
    const Vector &n = at.normal();
    const double area = at.boundary_area();
    const double L = length_in_widths * (is_planar ? area : std::sqrt(area));
    const Tensor shear = shear_across(at, u);
    Vector shear_stress = viscous_stress(at, symmetrize(shear)) * n;
    extras.for_each(at, [&](const ExtraStress &extra) {
      shear_stress += extra.developed_stress(at, shear) * n;
    });
    shear_stress -= (shear_stress * n) * n;
    r.gradient(u) += L * outer_product(n, shear_stress);
    r.value(u) += at.value(P) * n;
    r.value(P) += at.value(u) * n + U(at) + Q(at) / area;
  }

private:
  Field<Vector> u;
  Field<Scalar> P;
  ViscousStress viscous_stress;
  Peers<ExtraStress> extras;
  bool is_planar;
  Coefficient<Scalar> U, Q;
};

CONVECTA_PLUGIN(DevelopedInflow, "developed inflow",
                "The developed profile of the material at hand, on a flat inlet of any shape.");

} // namespace
} // namespace convecta
