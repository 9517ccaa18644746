// A viscosity that falls with the shear rate gamma:  mu = mu_0 / (1 + (lambda gamma)^m).
#include <convecta/material.h>

using namespace convecta;

class MyMaterial : public MaterialLaw {
public:
  explicit MyMaterial(Setup &setup)
      : gamma(setup.property("Shear rate")),
        mu_0(setup.coefficient("Rest viscosity", "Pa s", "Without shear.", required, positive)),
        lambda(setup.number("Time constant", "s", "One over the onset of thinning.")),
        m(setup.number("Exponent", "", "How fast it thins.", 0.5, between(0, 1))) {}

  Real value(const Point &at) const override { return mu_0(at) / (1 + pow(lambda * gamma(at), m)); }

private:
  Property<Scalar> gamma;
  Coefficient<Scalar> mu_0;
  double lambda, m;
};

CONVECTA_PLUGIN(MyMaterial, "my material", "A viscosity that falls with the shear rate.");
