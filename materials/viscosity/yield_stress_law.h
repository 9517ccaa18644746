// What all laws with a yield stress tau_y share. Their viscosity is infinite at rest, so it is
// capped near  mu_max = ratio tau_y / gamma_c,  where gamma_c is the law's own shear rate. The cap
// is
//   bi-viscosity:   mu = min(mu(tau_y), mu(0) + mu_max),
//   Papanastasiou:  mu = mu(tau_y (1 - exp(-gamma mu_max / tau_y))),
// in which mu(s) is the law with the yield stress s.
#pragma once

#include <convecta/material.h>

namespace convecta {

class YieldStressLaw : public MaterialLaw {
public:
  explicit YieldStressLaw(Setup &setup)
      : gamma(setup.property("Shear rate")),
        tau_y(setup.coefficient("Yield stress", "Pa", "Below it the material is rigid.", required,
                                non_negative)),
        is_smooth(setup.choice("Regularization", "How the viscosity is capped.",
                               {"papanastasiou", "bi-viscosity"}) == "papanastasiou"),
        ratio(setup.number("Viscosity ratio", "",
                           "Unyielded over yielded viscosity, at the end of the iterations.", 1e6,
                           at_least(1))) {
    setup.use_regularization("Viscosity ratio");
    const auto unyielded = [this](const Point &at) {
      return !gamma.exists(at) ? NAN : value(at) * gamma(at) < yield_stress(at) ? 1.0 : 0.0;
    };
    const char *const help = "1 where the stress is below the yield stress, and else 0.";
    if (setup.has_field("velocity") && !setup.has_field("unyielded"))
      setup.show("Unyielded", "", help, unyielded);
    else
      setup.define("Unyielded", "", help, unyielded);
  }

  Real value(const Point &at) const final {
    const Real rate = gamma(at), stress = yield_stress(at);
    if (stress <= 0)
      return stress == 0 ? viscosity(at, rate, 0) : Real(NAN);
    const Real m = std::max(ratio / at.regularization_factor(), 1.0) / own_shear_rate(at, stress);
    return is_smooth ? viscosity(at, rate, -stress * expm1(-m * rate))
                     : min(viscosity(at, rate, stress), viscosity(at, rate, 0) + m * stress);
  }

protected:
  virtual Real yield_stress(const Point &at) const { return tau_y(at); }

private:
  /// The law as it is on paper.
  virtual Real viscosity(const Point &at, const Real &shear_rate, const Real &tau_y) const = 0;

  /// The shear rate at which the law without its yield stress would give this stress.
  virtual Real own_shear_rate(const Point &at, const Real &stress) const = 0;

  Property<Scalar> gamma;
  Coefficient<Scalar> tau_y;
  bool is_smooth;
  double ratio;
};

} // namespace convecta
