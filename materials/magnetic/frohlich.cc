// B = mu_0 H + J_s H / (H + J_s / (mu_0 chi)),  with chi = mu_i - 1. For  mu = B / (mu_0 H)  that
// is
//   J_s mu^2 + (chi B - J_s mu_i) mu - chi B = 0.
#include <convecta/material.h>

namespace convecta {
namespace {

class Frohlich : public MaterialLaw {
public:
  explicit Frohlich(Setup &setup)
      : B(setup.property("Flux density")),
        mu_i(setup.coefficient("Initial permeability", "", "The relative one in a weak field.",
                               required, at_least(1))),
        J_s(setup.coefficient("Saturation", "T", "The greatest polarization.", required,
                              positive)) {}

  Real value(const Point &at) const override {
    const Real load = (mu_i(at) - 1) * B(at) / J_s(at), half = (mu_i(at) - load) / 2,
               root = sqrt(half * half + load);
    return half > 0 ? half + root : load / (root - half);
  }

private:
  Property<Scalar> B;
  Coefficient<Scalar> mu_i, J_s;
};

CONVECTA_PLUGIN(Frohlich, "frohlich", "The Relative permeability of iron that saturates.");

} // namespace
} // namespace convecta
