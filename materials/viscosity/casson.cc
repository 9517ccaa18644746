// sqrt(tau) = sqrt(tau_y) + sqrt(mu_p gamma)
#include "yield_stress_law.h"

namespace convecta {
namespace {

class Casson : public YieldStressLaw {
public:
  explicit Casson(Setup &setup)
      : YieldStressLaw(setup),
        mu_p(setup.coefficient("Plastic viscosity", "Pa s", "The viscosity in fast shear.",
                               required, positive)) {}

private:
  Real viscosity(const Point &at, const Real &gamma, const Real &tau_y) const override {
    return pow(sqrt(mu_p(at)) + sqrt(tau_y / gamma), 2);
  }

  Real own_shear_rate(const Point &at, const Real &stress) const override {
    return stress / mu_p(at);
  }

  Coefficient<Scalar> mu_p;
};

CONVECTA_PLUGIN(Casson, "casson", "Shear stress (sqrt(tau_y) + sqrt(mu_p gamma))^2.");

} // namespace
} // namespace convecta
