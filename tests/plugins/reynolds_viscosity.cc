// Reynolds' law for a liquid:  mu = mu0 exp(-b T).
#include <convecta/material.h>

using namespace convecta;

class Reynolds : public MaterialLaw {
public:
  explicit Reynolds(Setup &setup)
      : T(setup.field<Scalar>("temperature")),
        mu0(setup.number("Reference viscosity", "Pa s", "The viscosity at T = 0.", required,
                         positive)),
        b(setup.number("Sensitivity", "1/K", "The relative loss per degree.")) {}

  Real value(const Point &at) const override { return mu0 * exp(-b * at.value(T)); }

private:
  Field<Scalar> T;
  double mu0, b;
};

CONVECTA_PLUGIN(Reynolds, "reynolds", "A viscosity that falls exponentially with temperature.");
