// Barus (1893):  mu = a mu_0,  with  a = exp(beta (p - p_0)).
#include <convecta/material.h>

namespace convecta {
namespace {

class Barus : public MaterialLaw {
public:
  explicit Barus(Setup &setup)
      : p(setup.field<Scalar>("pressure")), gamma(setup.property("Shear rate")),
        mu_0(setup.nested_property("Reference viscosity", "Pa s", "At the reference pressure.",
                                   non_negative)),
        beta(setup.coefficient("Pressure coefficient", "1/Pa", "beta.")),
        p_0(setup.number("Reference pressure", "Pa", "Where the factor is 1.", 0)),
        shifts_rate(
            setup.flag("Shift shear rate", "Apply the factor to the shear rate too.", false)) {}

  Real value(const Point &at) const override {
    const Real a = exp(beta(at) * (at.value(p) - p_0));
    return a * (shifts_rate ? mu_0.given(at, gamma, a * gamma(at)) : mu_0(at));
  }

private:
  Field<Scalar> p;
  Property<Scalar> gamma, mu_0;
  Coefficient<Scalar> beta;
  double p_0;
  bool shifts_rate;
};

CONVECTA_PLUGIN(Barus, "barus", "Any viscosity times exp(beta (p - p0)).");

} // namespace
} // namespace convecta
