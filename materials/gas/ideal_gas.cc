// rho = P / (R T)
#include <convecta/material.h>

namespace convecta {
namespace {

class IdealGas : public MaterialLaw {
public:
  explicit IdealGas(Setup &setup)
      : T(setup.field<Scalar>("temperature")),
        P(setup.property("Thermodynamic pressure", "Pa",
                         "From a low mach or compressible flow, or from the material.")),
        R(setup.coefficient("Gas constant", "J/(kg K)", "The specific one.", required, positive)) {}

  Real value(const Point &at) const override { return P(at) / (R(at) * at.value(T)); }

private:
  Field<Scalar> T;
  Property<Scalar> P;
  Coefficient<Scalar> R;
};

CONVECTA_PLUGIN(IdealGas, "ideal gas", "The density of an ideal gas, at absolute temperatures.");

} // namespace
} // namespace convecta
