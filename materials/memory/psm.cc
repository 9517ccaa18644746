// Papanastasiou, Scriven and Macosko:  h = alpha / (alpha + I - 3),  I = beta I1 + (1 - beta) I2.
#include <convecta/polymer.h>

namespace convecta {
namespace {

class Psm : public Damping {
public:
  explicit Psm(Setup &setup)
      : alpha(setup.coefficient("Alpha", "", "In shear, h = alpha / (alpha + strain^2).", required,
                                positive)),
        beta(setup.coefficient("Weight", "", "That of I1 in the strain I; 1 less it is that of I2.",
                               1, between(0, 1))) {}

  Real value(const Point &at, const Real &I1, const Real &I2) const override {
    return alpha(at) / (alpha(at) + beta(at) * (I1 - 3) + (1 - beta(at)) * (I2 - 3));
  }

private:
  Coefficient<Scalar> alpha, beta;
};

CONVECTA_PLUGIN(Psm, "psm", "A Damping that falls with the square of the strain.");

} // namespace
} // namespace convecta
