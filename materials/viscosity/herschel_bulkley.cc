// tau = tau_y + K gamma^n
#include "yield_stress_law.h"

namespace convecta {
namespace {

class HerschelBulkley : public YieldStressLaw {
public:
  explicit HerschelBulkley(Setup &setup)
      : YieldStressLaw(setup),
        K(setup.coefficient("Consistency", "Pa s^n", "The viscosity at unit shear rate.", required,
                            positive)),
        n(setup.coefficient("Index", "", "Below 1 the fluid thins with shear.", required,
                            positive)) {}

private:
  Real viscosity(const Point &at, const Real &gamma, const Real &tau_y) const override {
    return K(at) * pow(gamma, n(at) - 1) + tau_y / gamma;
  }

  Real own_shear_rate(const Point &at, const Real &stress) const override {
    return pow(stress / K(at), 1 / n(at));
  }

  Coefficient<Scalar> K, n;
};

CONVECTA_PLUGIN(HerschelBulkley, "herschel bulkley", "Shear stress tau_y + K gamma^n.");

} // namespace
} // namespace convecta
