// The fluid sticks up to a critical stress, and beyond it  u = k (tau - tau_c)^m  (Pearson and
// Petrie 1965).
#include <convecta/slip_law.h>

namespace convecta {
namespace {

class ThresholdSlip : public SlipLaw {
public:
  explicit ThresholdSlip(Setup &setup)
      : tau_c(setup.coefficient("Critical stress", "Pa", "Below it the fluid sticks.", required,
                                non_negative)),
        k(setup.coefficient("Slip coefficient", "m/(Pa^m s)", "k.", required, non_negative)),
        m(setup.coefficient("Exponent", "", "m.", 1, positive)) {}

  Real speed(const Point &at, const Real &tau) const override {
    return tau > tau_c(at) ? k(at) * pow(tau - tau_c(at), m(at)) : 0;
  }

private:
  Coefficient<Scalar> tau_c, k, m;
};

CONVECTA_PLUGIN(ThresholdSlip, "threshold", "The speed k (tau - tau_c)^m above a critical stress.");

} // namespace
} // namespace convecta
