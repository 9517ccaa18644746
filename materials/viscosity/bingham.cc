// tau = tau_y + mu_p gamma
#include "yield_stress_law.h"

namespace convecta {
namespace {

class Bingham : public YieldStressLaw {
public:
  explicit Bingham(Setup &setup)
      : YieldStressLaw(setup),
        mu_p(setup.coefficient("Plastic viscosity", "Pa s", "The viscosity in fast shear.",
                               required, positive)) {}

private:
  Real viscosity(const Point &at, const Real &gamma, const Real &tau_y) const override {
    return mu_p(at) + tau_y / gamma;
  }

  Real own_shear_rate(const Point &at, const Real &stress) const override {
    return stress / mu_p(at);
  }

  Coefficient<Scalar> mu_p;
};

CONVECTA_PLUGIN(Bingham, "bingham", "Shear stress tau_y + mu_p gamma.");

} // namespace
} // namespace convecta
