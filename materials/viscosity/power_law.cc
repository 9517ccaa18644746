// mu = K gamma^(n - 1),  with the shear rate gamma = sqrt(2 D : D).
#include <convecta/material.h>

namespace convecta {
namespace {

class PowerLaw : public MaterialLaw {
public:
  explicit PowerLaw(Setup &setup)
      : gamma(setup.property("Shear rate")),
        K(setup.coefficient("Consistency", "Pa s^n", "The viscosity at unit shear rate.", required,
                            positive)),
        n(setup.coefficient("Index", "", "Below 1 the fluid thins with shear.", required,
                            positive)) {}

  Real value(const Point &at) const override { return K(at) * pow(gamma(at), n(at) - 1); }

private:
  Property<Scalar> gamma;
  Coefficient<Scalar> K, n;
};

CONVECTA_PLUGIN(PowerLaw, "power law", "Viscosity K gamma^(n - 1).");

} // namespace
} // namespace convecta
