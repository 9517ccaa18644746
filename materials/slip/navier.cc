// Navier (1823):  u = k tau.  With a slip length b, k is b over the viscosity at the wall, so that
// u = b gamma  in a developed flow.
#include <convecta/slip_law.h>

namespace convecta {
namespace {

class NavierSlip : public SlipLaw {
public:
  explicit NavierSlip(Setup &setup)
      : k(setup.coefficient("Slip coefficient", "m/(Pa s)", "Speed per stress.", 0, non_negative)),
        b(setup.coefficient("Slip length", "m", "In place of that.", 0, non_negative)),
        gamma(setup.property("Shear rate")), viscosity(setup) {
    setup.require((k.is_zero() || b.is_zero()) &&
                      (setup.is_set("Slip coefficient") || setup.is_set("Slip length")),
                  "Slip length", "Give either Slip coefficient or Slip length.");
  }

  Real speed(const Point &at, const Real &tau) const override {
    return b.is_zero() ? k(at) * tau : b(at) * tau / viscosity(at, gamma(at));
  }

private:
  Coefficient<Scalar> k, b;
  Property<Scalar> gamma;
  ShearViscosity viscosity;
};

CONVECTA_PLUGIN(NavierSlip, "navier", "A speed in proportion to the stress.");

} // namespace
} // namespace convecta
