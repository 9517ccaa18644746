// mu = mu_inf + (mu_0 - mu_inf) (1 + (lambda gamma)^a)^((n - 1) / a)
#include <convecta/material.h>

namespace convecta {
namespace {

class Carreau : public MaterialLaw {
public:
  explicit Carreau(Setup &setup)
      : gamma(setup.property("Shear rate")),
        mu_0(setup.coefficient("Zero shear viscosity", "Pa s", "At rest.", required, positive)),
        mu_inf(setup.coefficient("Infinite shear viscosity", "Pa s", "In fast shear.", 0,
                                 non_negative)),
        lambda(setup.coefficient("Time constant", "s", "One over the onset of thinning.", required,
                                 non_negative)),
        n(setup.coefficient("Index", "", "Below 1 the fluid thins with shear.", required,
                            positive)),
        a(setup.coefficient("Yasuda exponent", "", "How sharp the onset is.", 2, positive)) {}

  Real value(const Point &at) const override {
    const Real thinning = pow(1 + pow(lambda(at) * gamma(at), a(at)), (n(at) - 1) / a(at));
    return mu_inf(at) + (mu_0(at) - mu_inf(at)) * thinning;
  }

private:
  Property<Scalar> gamma;
  Coefficient<Scalar> mu_0, mu_inf, lambda, n, a;
};

CONVECTA_PLUGIN(Carreau, "carreau", "A viscosity that turns from a plateau into a power law.");

} // namespace
} // namespace convecta
