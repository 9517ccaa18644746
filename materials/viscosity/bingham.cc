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

class Electrorheological : public Bingham {
public:
  explicit Electrorheological(Setup &setup)
      : Bingham(setup), E(setup.property("Electric field")),
        K(setup.coefficient("Field coefficient", "Pa (m/V)^n", "K.", required, non_negative)),
        n(setup.number("Field exponent", "", "n.", 2, positive)) {}

private:
  Real yield_stress(const Point &at) const override {
    return Bingham::yield_stress(at) + K(at) * pow(E(at), n);
  }

  Property<Scalar> E;
  Coefficient<Scalar> K;
  double n;
};

CONVECTA_PLUGIN(Electrorheological, "electrorheological",
                "A Bingham fluid whose yield stress grows by K E^n in an electric field.");

} // namespace
} // namespace convecta
