// The Navier-Stokes equations on Taylor-Hood elements (Reddy and Gartling 5.2, 5.3):
//   rho (du/dt + grad u u) - div(2 mu D - p I) = f,   div u = 0,   D = (grad u + grad u') / 2.
#include <convecta/physics.h>

namespace convecta {
namespace {

FieldOptions velocity_options() {
  FieldOptions options;
  options.needs_boundary_conditions = true;
  options.vanishes_at_interfaces = true;
  return options;
}

FieldOptions pressure_options() {
  FieldOptions options;
  options.degree_offset = -1;
  options.level_may_float = true;
  return options;
}

class IncompressibleFlow : public Physics {
public:
  explicit IncompressibleFlow(Setup &setup)
      : u(setup.unknown<Vector>("velocity", "m/s", velocity_options())),
        p(setup.unknown<Scalar>("pressure", "Pa", pressure_options())),
        mu(setup.property("Viscosity", "Pa s", "Shear stress per shear rate.", non_negative)),
        rho(setup.property("Density", "kg/m^3", "Mass per volume.", non_negative)),
        has_inertia(setup.flag("Inertia", "Without it the flow is creeping.", true)),
        f(setup.coefficient<Vector>("Body force", "N/m^3", "Force per volume.", 0)) {
    setup.define("Shear rate", "1/s", "sqrt(2 D : D)",
                 [this](const Point &at) { return M_SQRT2 * norm(at.symmetric_gradient(u)); });
  }

  void cell(const Point &at, Residual &r) const override {
    r.gradient(u) += 2 * mu(at) * at.symmetric_gradient(u) - isotropic(at.value(p));
    r.value(u) -= f(at);
    if (has_inertia)
      r.value(u) += rho(at) * (at.rate(u) + at.gradient(u) * at.lagged(at.value(u)));
    r.value(p) -= at.divergence(u);
  }

private:
  Field<Vector> u;
  Field<Scalar> p;
  Property<Scalar> mu, rho;
  bool has_inertia;
  Coefficient<Vector> f;
};

CONVECTA_PLUGIN(IncompressibleFlow, "incompressible flow",
                "Navier-Stokes or Stokes flow. In a closed domain the pressure has zero mean.");

} // namespace
} // namespace convecta
