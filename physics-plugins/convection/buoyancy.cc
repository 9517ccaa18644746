// The Boussinesq force (Reddy and Gartling 5.2):  f = -rho beta (T - T0) g.
#include <convecta/physics.h>

namespace convecta {
namespace {

class Buoyancy : public Physics {
public:
  explicit Buoyancy(Setup &setup)
      : u(setup.field<Vector>("velocity")), T(setup.field<Scalar>("temperature")),
        rho(setup.property("Density", "kg/m^3", "Mass per volume.", non_negative)),
        beta(setup.property("Thermal expansion", "1/K", "Relative gain in volume per degree.")),
        g(setup.coefficient<Vector>("Gravity", "m/s^2", "The acceleration of gravity.")),
        T0(setup.coefficient("Reference temperature", "K", "Where the force vanishes.")) {}

  void cell(const Point &at, Residual &r) const override {
    r.value(u) += rho(at) * beta(at) * (at.value(T) - T0(at)) * g(at);
  }

private:
  Field<Vector> u;
  Field<Scalar> T;
  Property<Scalar> rho, beta;
  Coefficient<Vector> g;
  Coefficient<Scalar> T0;
};

CONVECTA_PLUGIN(
    Buoyancy, "buoyancy",
    "The Boussinesq force. The pressure leaves out the weight at the reference temperature.");

} // namespace
} // namespace convecta
