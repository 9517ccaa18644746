// A viscosity that a factor a(T) shifts from that at a reference temperature T0:
//   mu = a mu_0(gamma),  or by time-temperature superposition  mu = a mu_0(a gamma).
#pragma once

#include <convecta/material.h>

namespace convecta {

class ShiftedLaw : public MaterialLaw {
public:
  explicit ShiftedLaw(Setup &setup, Range temperatures = {})
      : T(setup.field<Scalar>("temperature")), gamma(setup.property("Shear rate")),
        mu_0(setup.nested_property("Reference viscosity", "Pa s", "At the reference temperature.",
                                   non_negative)),
        T0(setup.number("Reference temperature", "K", "Where the factor is 1.", required,
                        temperatures)),
        shifts_rate(
            setup.flag("Shift shear rate", "Apply the factor to the shear rate too.", false)) {}

  Real value(const Point &at) const final {
    const Real a = exp(log_factor(at, at.value(T), T0));
    return a * (shifts_rate ? mu_0.given(at, gamma, a * gamma(at)) : mu_0(at));
  }

private:
  /// ln a, or NaN at a temperature for which the law does not hold.
  virtual Real log_factor(const Point &at, const Real &temperature, double reference) const = 0;

  Field<Scalar> T;
  Property<Scalar> gamma, mu_0;
  double T0;
  bool shifts_rate;
};

} // namespace convecta
