// u = k tau^m,  as found for melts by Hatzikiriakos and Dealy (1991).
#include <convecta/slip_law.h>

namespace convecta {
namespace {

class PowerLawSlip : public SlipLaw {
public:
  explicit PowerLawSlip(Setup &setup)
      : k(setup.coefficient("Slip coefficient", "m/(Pa^m s)", "k.", required, non_negative)),
        m(setup.coefficient("Exponent", "", "m.", required, positive)) {}

  Real speed(const Point &at, const Real &tau) const override { return k(at) * pow(tau, m(at)); }

private:
  Coefficient<Scalar> k, m;
};

CONVECTA_PLUGIN(PowerLawSlip, "power law", "The speed k tau^m.");

} // namespace
} // namespace convecta
