// The flow comes from a straight duct of the inlet's cross-section and of length L, in which it
// does not change. So it is normal to the inlet, and the balance of that duct is a term on the
// inlet:
//   L (div_s(tau_s) + f) = P,
// with the shear stress tau_s and the force f that all plugins give for the profile w = u . n. The
// pressure P at the duct's far end is the unknown that gives the flow rate. L is so long that the
// domain has no say in the profile. The walls' conditions hold on the inlet's rim, friction too.
#include <convecta/boundary_condition.h>
#include <convecta/extra_stress.h>

namespace convecta {
namespace {

constexpr double length_in_widths = 1e7;

class DevelopedInflow : public BoundaryCondition {
public:
  explicit DevelopedInflow(BoundarySetup &setup)
      : u(setup.target<Vector>("velocity")), P(setup.global_unknown(setup.name() + " drive", "Pa")),
        share(setup.property("Viscous stress share")), extras(setup.peers<ExtraStress>()),
        is_planar(setup.dimension() == 2 && !setup.is_axisymmetric()),
        U(setup.boundary_value<Scalar>("Mean velocity", "m/s", "Into the domain.", 0)),
        Q(setup.boundary_value<Scalar>("Flow rate", "m^3/s", "In place of Mean velocity.", 0)) {
    if ((!U.is_zero() && !Q.is_zero()) ||
        (!setup.is_set("Mean velocity") && !setup.is_set("Flow rate")))
      setup.reject("Flow rate", "Give either Mean velocity or Flow rate.");
    setup.impose_weakly();
    setup.extend_walls(u, [this](double area) { return length(area); });
  }

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    prescribed.no_tangential_flow(u);
  }

  void face(const Point &at, Residual &r) const override {
    const Vector n = at.normal();
    const double area = at.boundary_area(), L = length(area);
    const Tensor shear = shear_across(at, u);
    const auto in_duct = at.suppose_gradient(u, shear);
    // The stress of a plugin with a state of its own is replaced by the developed one.
    Residual terms = at.cell_terms(std::not_fn(has_extra_stress), Point::Rates::none);
    if (!extras.all().empty())
      terms.value(u) += at.cell_terms(has_extra_stress, Point::Rates::none).value(u);
    Vector shear_stress = n * terms.gradient(u);
    extras.for_each(at, [&](const ExtraStress &extra) {
      const Vector traction = extra.developed_stress(at, shear) * n;
      shear_stress += (share.exists(at) ? share(at) : 1) * traction;
    });
    // Twice, since L would magnify the round-off of the pressure that the first time leaves.
    for (unsigned pass = 0; pass < 2; ++pass)
      shear_stress -= (shear_stress * n) * n;
    r.gradient(u) += L * outer_product(n, shear_stress);
    r.value(u) += (at.value(P) + L * (terms.value(u) * n)) * n;
    r.value(P) += at.value(u) * n + U(at) + Q(at) / area;
  }

private:
  double length(double area) const {
    return length_in_widths * (is_planar ? area : std::sqrt(area));
  }

  Field<Vector> u;
  Field<Scalar> P;
  Property<Scalar> share;
  Peers<ExtraStress> extras;
  bool is_planar;
  Coefficient<Scalar> U, Q;
};

CONVECTA_PLUGIN(DevelopedInflow, "developed inflow",
                "The developed profile of the material at hand, on a flat inlet of any shape.");

} // namespace
} // namespace convecta
