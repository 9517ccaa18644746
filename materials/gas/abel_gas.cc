// P (1 / rho - b) = R T
#include <convecta/material.h>

namespace convecta {
namespace {

class AbelGas : public MaterialLaw {
public:
  explicit AbelGas(Setup &setup)
      : T(setup.field<Scalar>("temperature")), P(setup.property("Thermodynamic pressure")),
        R(setup.coefficient("Gas constant", "J/(kg K)", "The specific one.", required, positive)),
        b(setup.coefficient("Covolume", "m^3/kg", "What the molecules fill.", required,
                            non_negative)) {}

  Real value(const Point &at) const override { return 1 / (R(at) * at.value(T) / P(at) + b(at)); }

private:
  Field<Scalar> T;
  Property<Scalar> P;
  Coefficient<Scalar> R, b;
};

CONVECTA_PLUGIN(AbelGas, "noble abel gas", "The density of a gas at a high pressure.");

} // namespace
} // namespace convecta
