#include "fluid.h"

namespace convecta {

Fluid::Fluid(Setup &setup)
    : u(setup.unknown<Vector>("velocity", "m/s")), T(setup.unknown<Scalar>("temperature", "K")),
      p(setup.unknown<Scalar>("pressure", "Pa")),
      mu(setup.property("Viscosity", "Pa s", "Of the solvent, if there is a Polymer.",
                        non_negative)),
      laws(polymer_laws(setup, false)),
      temperature(setup.optional_number("Temperature", "K", "For a material that depends on it.")),
      pressure(setup.number("Pressure", "Pa", "For a material that depends on it.", 0)),
      object_to_temperature(setup.objection("Temperature")) {
  const std::string kind = setup.choice("Extension", "Its kind. The stress is xx less zz.",
                                        {"uniaxial", "planar", "biaxial"});
  const double sideways = kind == "uniaxial" ? -0.5 : kind == "planar" ? 0 : 1;
  extension[0][0] = 1;
  extension[1][1] = sideways;
  extension[2][2] = -1 - sideways;
  shear[0][1] = 1;
  if (const bool is_logarithmic = read_formulation(setup, laws.all); !laws.all.empty()) {
    kinetics.emplace(*laws.all[0], is_logarithmic);
    define_polymer_stress(setup, [this](const Point & /*at*/) { return polymer_stress; });
  }
  setup.define("Shear rate", "1/s", "sqrt(2 D : D)", [this](const Point &at) {
    const SymmetricTensor D = at.symmetric_gradient(u);
    return sqrt(2 * (D * D) + least_rate * least_rate);
  });
}

void Fluid::set_conditions(Specimen &specimen, double own_temperature) const {
  specimen.set(T, Real(std::isnan(own_temperature) ? temperature.value_or(NAN) : own_temperature));
  specimen.set(p, Real(pressure));
}

} // namespace convecta
