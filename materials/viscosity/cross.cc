// mu = mu_inf + (mu_0 - mu_inf) / (1 + (lambda gamma)^(1 - n))
#include <convecta/material.h>

namespace convecta {
namespace {

class Cross : public MaterialLaw {
public:
  explicit Cross(Setup &setup)
      : gamma(setup.property("Shear rate")),
        mu_0(setup.coefficient("Zero shear viscosity", "Pa s", "At rest.", required, positive)),
        mu_inf(setup.coefficient("Infinite shear viscosity", "Pa s", "In fast shear.", 0,
                                 non_negative)),
        lambda(setup.coefficient("Time constant", "s", "One over the onset of thinning.", required,
                                 non_negative)),
        n(setup.coefficient("Index", "", "That of the power law it tends to.", required,
                            between(0, 1))) {}

  Real value(const Point &at) const override {
    return mu_inf(at) + (mu_0(at) - mu_inf(at)) / (1 + pow(lambda(at) * gamma(at), 1 - n(at)));
  }

private:
  Property<Scalar> gamma;
  Coefficient<Scalar> mu_0, mu_inf, lambda, n;
};

CONVECTA_PLUGIN(Cross, "cross",
                "Viscosity mu_inf + (mu_0 - mu_inf) / (1 + (lambda gamma)^(1 - n)).");

} // namespace
} // namespace convecta
