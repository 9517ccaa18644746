// ln a = E / R (1 / T - 1 / T0)
#include "shifted_law.h"

namespace convecta {
namespace {

class Arrhenius : public ShiftedLaw {
public:
  explicit Arrhenius(Setup &setup)
      : ShiftedLaw(setup, positive), E(setup.coefficient("Activation energy", "J/mol", "E.")),
        R(setup.number("Gas constant", "J/(mol K)", "R, in the units of the case.", 8.314462618,
                       positive)) {}

private:
  Real log_factor(const Point &at, const Real &T, double T0) const override {
    return T > 0 ? E(at) / R * (1 / T - 1 / T0) : Real(NAN);
  }

  Coefficient<Scalar> E;
  double R;
};

CONVECTA_PLUGIN(Arrhenius, "arrhenius",
                "Any viscosity times exp(E/R (1/T - 1/T0)), in absolute temperatures.");

} // namespace
} // namespace convecta
