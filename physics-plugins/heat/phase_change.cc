// Melting and freezing by an enthalpy method (Reddy and Gartling 5.8). The liquid fraction f rises
// smoothly from the solidus to the liquidus, and the latent enthalpy is
//   e = rho f (L + (c_liquid - c) (T - T_melt)).
// That is a field of its own, the nearest one to this function, and the energy equation gains
// de/dt + div((e - rho L) u). The time scheme thus takes differences of e, and not of T times a
// slope, so no step can jump over the latent heat.
#include <convecta/physics.h>

namespace convecta {
namespace {

Field<Scalar> add_latent_enthalpy(Setup &setup) {
  FieldOptions options;
  options.is_prepared = true;
  options.evolves = false;
  return setup.unknown<Scalar>("latent enthalpy", "J/m^3", options);
}

class PhaseChange : public Physics {
public:
  explicit PhaseChange(Setup &setup)
      : T(setup.field<Scalar>("temperature")), e(add_latent_enthalpy(setup)),
        u(setup.optional_field<Vector>("velocity")),
        L(setup.property("Latent heat", "J/kg", "Of melting.", non_negative)),
        solidus(setup.property("Solidus", "K", "The temperature at which melting starts.")),
        liquidus(setup.property("Liquidus", "K", "That at which it ends, which must be higher.")),
        rho(setup.property("Density")), c(setup.property("Specific heat")),
        liquid_c(setup.property("Liquid specific heat", "J/(kg K)",
                                "If it is not the Specific heat.", positive)),
        mu(setup.property("Viscosity")), f(setup.property("Liquid fraction")),
        is_porous(setup.choice("Solid", "What holds it in a flow.",
                               {"carman kozeny", "viscosity"}) == "carman kozeny"),
        factor(is_porous ? setup.number("Mushy constant", "kg/(m^3 s)",
                                        "C in the drag C (1 - f)^2 / (f^3 + 1e-3).", 1e6, positive)
                         : setup.number("Viscosity ratio", "", "Of the solid to the liquid.", 1e6,
                                        at_least(1))),
        pull(setup.coefficient<Vector>("Solid velocity", "m/s", "That to which the drag holds it.",
                                       0)),
        objection(setup.objection("Model")) {
    if (!is_porous && !pull.is_zero())
      setup.reject("Solid velocity", "This needs Solid = carman kozeny.");
    setup.use_regularization();
    setup.show(
        "Liquid fraction", "", "0 in the solid and 1 in the liquid.", [this](const Point &at) {
          if (liquidus(at) <= solidus(at))
            objection("The material's Liquidus must lie above its Solidus. For a pure substance, "
                      "give a narrow range.");
          // Newton's method finds a narrow range by way of wider ones, up to the latent heat's
          // worth.
          const Real width = liquidus(at) - solidus(at);
          const Real loose =
              at.regularization_factor() > 1
                  ? max(width, min(at.regularization_factor() * width, L(at) / c(at)))
                  : width;
          const Real s = min(max((at.value(T) - solidus(at)) / loose, 0), 1);
          return s * s * (3 - 2 * s);
        });
  }

  void cell(const Point &at, Residual &r) const override {
    Real latent = L(at);
    if (liquid_c.exists(at))
      latent += (liquid_c(at) - c(at)) * (at.value(T) - (solidus(at) + liquidus(at)) / 2);
    r.value(e) += at.value(e) - rho(at) * f(at) * latent;
    r.value(T) += at.rate(e);
    if (!at.has(u))
      return;
    r.value(T) += at.lagged(at.value(u)) * at.gradient(e) +
                  (at.value(e) - rho(at) * L(at)) * at.lagged(at.divergence(u));
    if (is_porous)
      r.value(u) += factor * pow(1 - f(at), 2) / (pow(f(at), 3) + 1e-3) * (at.value(u) - pull(at));
    else
      r.gradient(u) +=
          2 * mu(at) * expm1(std::log(factor) * (1 - f(at))) * at.symmetric_gradient(u);
  }

private:
  Field<Scalar> T, e;
  Field<Vector> u;
  Property<Scalar> L, solidus, liquidus, rho, c, liquid_c, mu, f;
  bool is_porous;
  double factor;
  Coefficient<Vector> pull;
  std::function<void(const std::string &)> objection;
};

CONVECTA_PLUGIN(PhaseChange, "phase change",
                "Melting and freezing, which conserve energy at any time step.");

} // namespace
} // namespace convecta
