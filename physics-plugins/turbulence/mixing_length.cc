// mu_t = rho (l D)^2 |S|,  with Van Driest's  D = 1 - exp(-y+ / 26)  and Michel's  l = L tanh(kappa
// d / L).
#include "eddy_viscosity.h"

namespace convecta {
namespace {

class MixingLength : public EddyViscosity {
public:
  explicit MixingLength(Setup &setup)
      : EddyViscosity(setup),
        longest(setup.coefficient("Longest length", "m",
                                  "L; 0 stands for 0.11 of half the gap between the walls.", 0,
                                  non_negative)) {}

private:
  Real kinematic(const Point &at) const override {
    return mixing(at, undamped_length(at, longest.is_zero() ? 0.11 * half_gap(at) : longest(at)));
  }

  Coefficient<Scalar> longest;
};

CONVECTA_PLUGIN(MixingLength, "mixing length",
                "Prandtl's algebraic model of turbulence near walls.");

} // namespace
} // namespace convecta
