// Conditions on the traction  t = (2 mu D - p I + any extra stress) n.
#include "flow.h"

#include <convecta/boundary_condition.h>
#include <convecta/extra_stress.h>

namespace convecta {
namespace {

/// mu du/dn - p n = 0,  or  t = mu (grad u)' n.  Developed flow meets this; it does not meet t = 0.
class Outflow : public BoundaryCondition {
public:
  explicit Outflow(BoundarySetup &setup)
      : u(setup.target<Vector>("velocity")), mu(setup.property("Viscosity")),
        share(setup.property("Viscous stress share")), extras(setup.peers<ExtraStress>()),
        flows(setup.peers<Flow>()) {}

  void face(const Point &at, Residual &r) const override {
    r.value(u) -= (share.exists(at) ? share(at) : 1) * mu(at) * (at.normal() * at.gradient(u));
    extras.for_each(at,
                    [&](const ExtraStress &extra) { r.value(u) -= extra.outflow_traction(at); });
    if (flows.all().empty())
      return;

    // Any other plugin's stress has the shear that it would have in developed flow.
    const Vector n = at.normal();
    const auto developed = at.suppose_gradient(u, shear_across(at, u));
    const Vector traction = at.cell_terms(is_other, Point::Rates::none).gradient(u) * n;
    r.value(u) -= traction - (traction * n) * n;
  }

protected:
  Field<Vector> u;

private:
  static bool is_other(const Plugin &plugin) {
    return !has_extra_stress(plugin) && dynamic_cast<const Flow *>(&plugin) == nullptr;
  }

  Property<Scalar> mu, share;
  Peers<ExtraStress> extras;
  Peers<Flow> flows;
};

CONVECTA_PLUGIN(Outflow, "outflow",
                "An opening at zero pressure, which leaves developed flow undisturbed.");

/// mu du/dn - p n = -P n
class Pressure : public Outflow {
public:
  explicit Pressure(BoundarySetup &setup)
      : Outflow(setup), P(setup.coefficient("Value", "Pa", "The pressure outside.")) {}

  void face(const Point &at, Residual &r) const override {
    Outflow::face(at, r);
    r.value(u) += P(at) * at.normal();
  }

private:
  Coefficient<Scalar> P;
};

CONVECTA_PLUGIN(Pressure, "pressure",
                "An opening at a given pressure, which leaves developed flow undisturbed.");

} // namespace
} // namespace convecta
