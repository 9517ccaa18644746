// The electric potential V, with  E = -grad V  (Reddy and Gartling 7.5.6).
#include "totals.h"

#include <convecta/physics.h>

namespace convecta {
namespace {

Field<Scalar> add_electric_potential(Setup &setup, Gauge gauge) {
  FieldOptions options;
  options.evolves = !setup.is_transient();
  options.gauge = gauge;
  const Field<Scalar> V = setup.unknown<Scalar>("electric potential", "V", options);
  show_vector(
      setup, "Electric field", "V/m", "-grad V.", [V](const Point &at) { return -at.gradient(V); },
      setup.dimension() == 3 ? "xyz" : "xy");
  setup.define("Electric field", "V/m", "Its magnitude.",
               [V](const Point &at) { return norm(at.gradient(V)); });
  return V;
}

/// div(epsilon E + P) = rho
class Electrostatics : public Physics {
public:
  explicit Electrostatics(Setup &setup)
      : V(add_electric_potential(setup, Gauge::none)),
        epsilon(setup.property<Tensor>("Relative permittivity", "", "Over that of the vacuum.",
                                       positive)),
        rho(setup.property("Charge density", "C/m^3", "The free charge, if there is any.")),
        P(setup.coefficient<Vector>("Polarization", "C/m^2", "The remanent one.", 0)) {}

  void cell(const Point &at, Residual &r) const override {
    r.gradient(V) += vacuum_permittivity * (epsilon(at) * at.gradient(V)) - P(at);
    if (rho.exists(at))
      r.value(V) -= rho(at);
  }

private:
  Field<Scalar> V;
  Property<Tensor> epsilon;
  Property<Scalar> rho;
  Coefficient<Vector> P;
};

CONVECTA_PLUGIN(Electrostatics, "electrostatics", "The electric field in insulators.");

/// div J = 0,  J = sigma (E_0 - grad V + u x B_0).  The field that J itself induces is left out,
/// which holds at a low magnetic Reynolds number.
class ElectricCurrent : public Physics,
                        public CurrentSource,
                        public FluxSource,
                        public DirectConduction {
public:
  explicit ElectricCurrent(Setup &setup)
      : V(add_electric_potential(setup, Gauge::zero_mean)),
        u(setup.optional_field<Vector>("velocity")), sigma(setup),
        B(setup.coefficients("Applied flux density", "T", "Three components, even in 2D.", 3,
                             "0, 0, 0")),
        E(setup.coefficients("Applied electric field", "V/m",
                             "The same. Across the plane, it sets the load of a channel.", 3,
                             "0, 0, 0")),
        sign(handedness(setup)), totals(setup) {
    totals.show(setup, false);
  }

  void cell(const Point &at, Residual &r) const override { r.gradient(V) -= current(at); }

  Wave current_density(const Point &at) const override { return {{current(at)}}; }
  Real joule_heat(const Point &at) const override { return current(at) * field(at); }
  Wave flux_density(const Point &at) const override { return {{applied(B, at)}}; }

private:
  static Vector applied(const std::vector<Coefficient<Scalar>> &components, const Point &at) {
    return Vector({components[0](at), components[1](at), components[2](at)});
  }

  Vector current(const Point &at) const { return sigma.current(at, field(at)); }

  Vector field(const Point &at) const {
    return applied(E, at) - at.gradient(V) + cross(at.value(u), applied(B, at), sign);
  }

  Field<Scalar> V;
  Field<Vector> u;
  ElectricConductivity sigma;
  std::vector<Coefficient<Scalar>> B, E;
  double sign;
  Totals totals;
};

CONVECTA_PLUGIN(
    ElectricCurrent, "electric current",
    "A direct current, also that of a fluid that moves through an applied magnetic field.");

} // namespace
} // namespace convecta
