// Houska (1981):  tau = tau_y + s tau_s + (K + s K_s) gamma^n,  with the structure s.
#include "yield_stress_law.h"

#include <convecta/structure.h>

namespace convecta {
namespace {

class Houska : public YieldStressLaw {
public:
  explicit Houska(Setup &setup)
      : YieldStressLaw(setup),
        tau_s(setup.coefficient("Structural yield stress", "Pa", "Added by full structure.",
                                required, non_negative)),
        K(setup.coefficient("Consistency", "Pa s^n", "With no structure.", required, positive)),
        K_s(setup.coefficient("Structural consistency", "Pa s^n", "Added by full structure.", 0,
                              non_negative)),
        n(setup.coefficient("Index", "", "Below 1 the fluid thins with shear.", 1, positive)),
        s(setup) {}

private:
  Real yield_stress(const Point &at) const override {
    return YieldStressLaw::yield_stress(at) + s(at) * tau_s(at);
  }

  Real consistency(const Point &at) const { return K(at) + s(at) * K_s(at); }

  Real viscosity(const Point &at, const Real &gamma, const Real &tau_y) const override {
    return consistency(at) * pow(gamma, n(at) - 1) + tau_y / gamma;
  }

  Real own_shear_rate(const Point &at, const Real &stress) const override {
    return pow(stress / consistency(at), 1 / n(at));
  }

  Coefficient<Scalar> tau_s, K, K_s, n;
  FluidStructure s;
};

CONVECTA_PLUGIN(Houska, "houska",
                "A yield stress and a consistency that grow with the structure; see thixotropy.");

} // namespace
} // namespace convecta
