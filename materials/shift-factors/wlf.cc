// log10 a = -C1 (T - T0) / (C2 + T - T0)
#include "shifted_law.h"

namespace convecta {
namespace {

class WilliamsLandelFerry : public ShiftedLaw {
public:
  explicit WilliamsLandelFerry(Setup &setup)
      : ShiftedLaw(setup), C1(setup.coefficient("C1", "", "For the logarithm to base 10.")),
        C2(setup.coefficient("C2", "K", "The law holds above T0 - C2.", required, positive)) {}

private:
  Real log_factor(const Point &at, const Real &T, double T0) const override {
    return C2(at) + T > T0 ? -M_LN10 * C1(at) * (T - T0) / (C2(at) + T - T0) : Real(NAN);
  }

  Coefficient<Scalar> C1, C2;
};

CONVECTA_PLUGIN(WilliamsLandelFerry, "wlf",
                "Any viscosity times 10^(-C1 (T - T0) / (C2 + T - T0)).");

} // namespace
} // namespace convecta
